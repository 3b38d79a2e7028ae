/* Scalars are inputs, pointers get objects, and the result is an output. */
typedef struct { float pole, x; } Lag;
void init(Lag *self, float pole) { self->pole = pole; }
float step(Lag *lag, float in, float *copy) { return *copy = lag->x = lag->pole * lag->x + in; }
