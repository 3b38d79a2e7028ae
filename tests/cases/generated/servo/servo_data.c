#include "servo.h"

P_servo_T servo_P = {2.0, 0.01, 0.0};
