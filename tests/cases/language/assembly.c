/* Assembly may do anything. */
double u, y;
void step(void) {
  y = u;
  __asm__ volatile(TEXT ::: "memory");
}
