/* A lag to try the options on. */
float u, y, pole = 0.5f;
void init(void) { pole = 0.75f; }
void step(void) { y = pole * y + u; }
