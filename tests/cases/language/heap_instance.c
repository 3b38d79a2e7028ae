/* init allocates the state. */
#include <stdlib.h>
static struct State { double x; } *state;
double u, y;
void init(void) { state = calloc(1, sizeof *state); }
void step(void) { y = state->x = 0.5 * state->x + u; }
