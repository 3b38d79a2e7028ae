/* A comb of 400 samples with a low-pass in its loop. The write goes backwards, and the read follows it. */
static float line[400], a, b;
static int head;
float u, y;
void step(void) {
  line[head] = u + 0.9f * (0.2f * a);
  y = line[(head + DELAY) % 400];
  const float w = y + 1.2f * a - 0.4f * b;
  b = a, a = w;
  head = head == 0 ? 399 : head - 1;
}
