/* Guards keep a root and a quotient defined. */
#include <math.h>
double u, v, y;
void step(void) { y = (u > 0 ? sqrt(u) : 0) + (fabs(v) > LEAST ? 1 / v : 0); }
