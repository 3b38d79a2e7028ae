/* A loop runs as long as its input says. */
double u, y, other;
void step(void) {
  double angle = u;
  while (angle > 3.2) angle -= 6.4;
  y = angle;
  other = 0.5 * other + 1;
}
