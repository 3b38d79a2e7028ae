/* A subscript that stays inside the struct still leaves its array. */
static struct { double cells[2], next; } s;
double u, y;
void step(void) {
  double *p = s.cells;
  p[2] = u;
  y = s.next;
}
