/* Two pointers into one struct trade places. */
static struct { double a[1], b[1]; } cells;
static double *now, *before;
double u, y;
void init(void) { now = cells.a, before = cells.b; }
void step(void) {
  double *spare = before;
  before = now, now = spare;
  now[0] = 0.5 * before[0] + u;
  y = now[0];
}
