/* memmove shifts a delay line, and memset clears it. */
#include <string.h>
static float line[4];
_Bool clear;
float u, y;
void step(void) {
  if (clear) memset(line, 0, sizeof line);
  MOVE(line + 1, line, 3 * sizeof line[0]);
  line[0] = u;
  y = line[0] - 2 * line[3];
}
