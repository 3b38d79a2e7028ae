/* A state whose drive has a gain of zero is no input. */
static const double gain = 0;
double u, x, y, z;
void step(void) {
  x = 0.5 * x + gain * u;
  y = x + z;
  z = u;
}
