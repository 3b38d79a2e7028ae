/* An input steps the duty up and down, and it wraps at zero. */
static unsigned char duty = 100;
float u;
int y;
void step(void) {
  if (u > 0) duty++;
  else duty--;
  y = duty > 200 ? 200 : duty;
}
