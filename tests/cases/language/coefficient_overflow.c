/* init narrows a coefficient that does not fit. */
#include <stdint.h>
int gain = 3;
static int16_t k;
int8_t u;
int32_t y;
void init(void) { k = gain << 14; }
void step(void) { y = k * u; }
