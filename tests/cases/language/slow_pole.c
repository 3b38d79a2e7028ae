/* A pole too slow to sum its response. */
static double a, b;
double u, y;
void step(void) {
  y = 1e-7 * u + 1.6 * a - 0.9999998 * b;
  b = a, a = y;
}
