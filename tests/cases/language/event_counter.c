/* A signed count of events overflows in the end. */
_Bool pulse;
int y;
void step(void) {
  if (pulse) y++;
}
