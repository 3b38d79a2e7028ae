/* An infinity marks a state that is not set yet. */
#include <math.h>
static double last = INFINITY;
double u, y;
void step(void) {
  y = last == INFINITY ? 0 : u - last;
  last = u;
}
