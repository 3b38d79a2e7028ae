/* A variable is set on one branch only. */
double u, y;
void step(void) {
  double t;
  if (u > 0) t = u;
  if (u > FROM) y = t;
}
