/* One branch never returns. */
double u, y;
void step(void) {
  y = u;
  if (u > 0.9) for (;;) {}
}
