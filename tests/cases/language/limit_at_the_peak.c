/* Only the worst input reaches this limit. */
static double a, b;
double u, y;
void step(void) {
  y = 0.1 * u + 1.6 * a - 0.95 * b;
  b = a, a = y;
}
