/* The guard rules the overflow out. */
#include <stdint.h>
int32_t u, y;
void step(void) {
  if (u > 0 && y > INT32_MAX - u) y = INT32_MAX;
  else if (u < 0 && y < INT32_MIN - u) y = INT32_MIN;
  else y += u;
}
