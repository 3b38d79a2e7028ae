/* An exact running sum over 256 samples. It is exact only if the sample that leaves is the oldest. */
#include <stdint.h>
static int16_t window[256];
static int32_t sum;
static uint32_t head;
int16_t u, y;
void step(void) {
  sum += u - window[(head + LAG) & 255];
  window[head & 255] = u;
  head += STRIDE;
  y = (int16_t)(sum / 256);
}
