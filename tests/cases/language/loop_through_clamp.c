/* A clamp cuts a loop of parts that no one method holds together. */
#include <math.h>
static double a, b, c;
_Bool enable;
double u, y;
void step(void) {
  c = -0.4 * c + 0.1 * fabs(c) + u - 3 * fmin(fmax(y, -1), 1);
  if (enable) {
    const double w = c + 1.5 * a - 0.7 * b;
    b = a, a = w;
  }
  y = a;
}
