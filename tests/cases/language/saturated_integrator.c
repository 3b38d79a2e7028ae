/* An integrator behind a limit, with a first-step flag. */
#include <math.h>
static int started;
double u, y;
void step(void) {
  if (started) y += 0.001 * fmin(fmax(u, -0.5), 0.5);
  started = 1;
}
