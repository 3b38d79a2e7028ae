/* A slow rate integrates what a fast one filters. */
double u, filtered, y;
void fast(void) { filtered += 0.5 * (u - filtered); }
void slow(void) { y = LEAK * y + filtered; }
