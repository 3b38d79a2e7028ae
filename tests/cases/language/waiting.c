/* After the wait, the reading is a valid subscript. */
volatile unsigned char adc;
static unsigned char k;
static const float table[4] = {1, 2, 3, 4};
float y;
void step(void) {
  unsigned char v;
  y = table[k];
  while ((v = adc) > 3) {}
  k = v;
}
