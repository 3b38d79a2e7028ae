/* A notch at 50 Hz for a signal sampled at 1 kHz, in single precision. */
#include <math.h>

float sample;   /* input */
float filtered; /* output */

static float b0, b1, a2, z1, z2;

void init(void) {
  const float angle = 6.2831853f * 50.0f / 1000.0f;
  const float width = sinf(angle) / (2.0f * 5.0f);
  b0 = 1.0f / (1.0f + width);
  b1 = -2.0f * cosf(angle) * b0;
  a2 = (1.0f - width) * b0;
}

void step(void) {
  filtered = b0 * sample + z1;
  z1 = b1 * (sample - filtered) + z2;
  z2 = b0 * sample - a2 * filtered;
}
