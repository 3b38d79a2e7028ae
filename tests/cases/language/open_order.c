/* C leaves the order of the operands open. */
static double x;
double u, y;
static double advance(void) { return x = u; }
void step(void) { y = x + advance(); }
