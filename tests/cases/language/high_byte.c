/* Only the second byte of the input is read. */
#include <stdint.h>
uint16_t adc;
double y;
void step(void) { y = ((const uint8_t *)&adc)[1]; }
