/* An unsigned sum may wrap, and the equal signed one may not. */
#include <stdint.h>
int32_t a, b, y;
uint32_t z;
void step(void) {
  z = (uint32_t)a + (uint32_t)b;
  y = a + b;
}
