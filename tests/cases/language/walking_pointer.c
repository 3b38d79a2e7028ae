/* A pointer that outlives the step walks a ring. */
static double ring[4], *at = ring;
double u, y;
void step(void) {
  y = *at;
  *at = u + 0.5 * y;
  if (++at == ring + END) at = ring;
}
