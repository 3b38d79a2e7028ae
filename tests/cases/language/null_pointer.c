/* No other code can set this pointer. */
static double *target;
double u, y;
void step(void) {
  y = u;
  if (u > 0.5) *target = u;
}
