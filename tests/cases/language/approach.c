/* It comes ever closer to the threshold, and never gains for ever. */
double u, y, z;
void step(void) {
  if (y < 1) y += 0.25 * (1 - y);
  else y += 0.01;
  z = u;
}
