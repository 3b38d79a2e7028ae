/* fma does not round its product. */
#include <math.h>
static double tenth = 0.1, residue;
double u, y;
void init(void) { residue = fma(tenth, 10, -1); }
void step(void) { y = u + residue * 1e18; }
