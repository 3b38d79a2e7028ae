/* A PID controller at 100 Hz. Its integrator winds up unless LIMIT is defined. */
#include <math.h>

double error, command;
static double integral, filter;

void step(void) {
  const double derivative = (0.125 * error - filter) * 20.0;
  command = 2.0 * error + integral + derivative;
  filter += 0.01 * derivative;
  integral += 0.005 * error;
#ifdef LIMIT
  integral = fmin(fmax(integral, -LIMIT), LIMIT);
#endif
}
