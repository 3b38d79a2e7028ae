/* A function with no arguments is an input, and one with arguments may return anything. */
float read_sensor(void);
float shape(float);
void drive(float);
float y;
void step(void) {
  y = 0.5f * y + shape(read_sensor());
  drive(y);
}
