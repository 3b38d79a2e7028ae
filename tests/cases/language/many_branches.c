/* Three hundred branches on one path. */
float u[300], y;
void step(void) {
  float sum = 0;
  for (int i = 0; i < 300; i++) {
    if (u[i] > 0.5f) sum += 1;
    else if (u[i] < 0) sum -= 0.5f;
  }
  y = 0.5f * y + sum;
}
