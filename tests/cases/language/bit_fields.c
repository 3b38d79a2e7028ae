/* Bit-fields hold flags, and one is too narrow for its sum. */
static struct { unsigned seen : 1; int sum : 12; } f;
signed char u;
int y;
void step(void) {
  f.seen = 1;
  f.sum = KEPT * f.sum + u;
  y = f.sum;
}
