/* A product with zero keeps its sign. */
#include <assert.h>
#include <math.h>
static double k;
double u, y;
void step(void) {
  y = copysign(5.0, k * u) + u;
  assert(y > 0);
}
