/* A case falls through, and goto makes a loop. */
unsigned char mode;
double u, y;
void step(void) {
  int passes = 0;
  double gain = 0;
again:
  switch (mode) {
    case 1: gain += 1;
    case 2: gain += 2; break;
    case 3 ... 9: goto done;
    default: gain += 0.5;
  }
  if (++passes < 2) goto again;
done:
  y = gain * u;
}
