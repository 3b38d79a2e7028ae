/* A range and a limit are both read as literals of the type. */
float u, y;
void step(void) { y = u; }
