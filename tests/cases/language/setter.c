/* A static that another function sets is an input. */
static double reference;
double y;
void set_reference(double value) { reference = value; }
void step(void) { y += reference; }
