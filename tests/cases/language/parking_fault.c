/* The loop that parks the processor has a fault in it. */
#include <assert.h>
float u, y;
static void panic(void) { assert(0); }
int main(void) {
  for (;;) {
    y = 0.5f * y + u;
    if (y > 1.5f) while (1) panic();
  }
}
