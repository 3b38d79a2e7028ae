/* A model whose file of constants is not given. */
extern const struct { double pole; } constants_ConstP;
double constants_U, constants_Y;
void constants_output(void) { constants_Y = constants_ConstP.pole * constants_Y + constants_U; }
void constants_update(void) {}
