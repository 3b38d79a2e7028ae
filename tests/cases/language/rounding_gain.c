/* A narrow fourth-order direct form in single precision. */
static float w[4];
float u, y;
void step(void) {
  const float next = u + 3.9375f * w[0] - 5.81396484375f * w[1] + 3.8154144287109375f * w[2] - 0.93894964456558228f * w[3];
  w[3] = w[2], w[2] = w[1], w[1] = w[0], w[0] = next;
  y = next;
}
