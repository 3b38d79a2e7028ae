/* long double is not modelled, and spoils only what depends on it. */
double u, y, wide;
void step(void) {
  wide = (double)((long double)u * u);
  y = 0.5 * y + u;
}
