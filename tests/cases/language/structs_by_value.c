/* Structs are passed, returned, copied and chosen whole. */
typedef struct { double re, im; } Pair;
static Pair z;
double u, y;
static Pair times(Pair a, Pair b) { return (Pair){.im = a.re * b.im + a.im * b.re, .re = a.re * b.re - a.im * b.im}; }
void step(void) {
  static const Pair pole = {0, 0.5};
  Pair next = times(z, pole);
  next.re += u;
  z = next;
  y = times(z, (Pair){2}).re;
}
