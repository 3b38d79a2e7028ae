/* Other code could set this pointer, so its staying null is an assumption. */
const double *feed_forward;
double u, y;
void step(void) { y = feed_forward ? *feed_forward : u; }
