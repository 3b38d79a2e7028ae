/* Two rates, each with a step of its own. */
double rates_U, rates_Y;
static double held;
void rates_step0(void) { held = rates_U; }
void rates_step1(void) { rates_Y = 0.5 * rates_Y + held; }
void rates_initialize(void) { held = 0; }
