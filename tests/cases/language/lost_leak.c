/* The leak is lost when the literal is rounded. */
float u, y;
void step(void) { y = 0.99999999f * y + u; }
