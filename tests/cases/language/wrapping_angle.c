/* A signed angle that is meant to wrap. */
#include <stdint.h>
int16_t u, y;
void step(void) {
  y = (int16_t)(y + u);
}
