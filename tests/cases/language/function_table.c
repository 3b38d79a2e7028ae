/* An input picks a function from a table. */
static double half(double v) { return 0.5 * v; }
static double triple(double v) { return 3 * v; }
static double (*const shapes[2])(double) = {half, triple};
unsigned char which;
double u, y;
void step(void) { y = shapes[which](u); }
