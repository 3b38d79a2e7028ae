/* None of these wraps is an overflow. */
#include <stdint.h>
uint32_t u, ticks, hash, average;
uint16_t sample;
int32_t y;
uint8_t low;
void step(void) {
  const double through = (int32_t)u;
  y = (int32_t)through;
  low = (uint8_t)(u >> 8);
  hash = (hash << 5) ^ u;
  average += sample - (average >> 4);
  ticks++;
}
