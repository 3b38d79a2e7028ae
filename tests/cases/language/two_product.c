/* A fused product differs from a rounded one. */
float u, y;
void step(void) {
  const float rounded = u * 0.1f;
  y = (u * 0.1f - rounded) * 1e9f;
}
