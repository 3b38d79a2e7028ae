/* A low-pass by a shift. Its truncation adds up to just under 64. */
#include <stdint.h>
int32_t u, y;
void step(void) { y += (u - y) >> 6; }
