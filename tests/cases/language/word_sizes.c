/* The product fits a 32-bit int and not a 16-bit one. */
short u;
long y;
void step(void) { y = u * 100; }
