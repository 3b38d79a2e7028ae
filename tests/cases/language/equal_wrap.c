/* A ring whose head wraps on equality. */
static float ring[16];
static int head;
float u, y;
void step(void) {
  y = u + 0.9f * ring[(head + 1) % 16];
  ring[head] = y;
  head = head == 15 ? 0 : head + 1;
}
