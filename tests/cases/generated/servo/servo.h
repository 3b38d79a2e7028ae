/* A reusable interface, whose caller wires the states and the parameters. */
#include <limits.h>
#include "board_support.h"
#include "rtwtypes.h"

#if LONG_MAX != 0x7FFFFFFF
#error Code was generated for a compiler with a different sized long.
#endif

typedef struct {
  real_T Lag_DSTATE, Integrator_DSTATE;
} DW_servo_T;
typedef struct {
  real_T error;
} ExtU_servo_T;
typedef struct {
  real_T filtered, command;
} ExtY_servo_T;
typedef struct {
  real_T Kp, Ki, Kd;
} P_servo_T;
typedef struct {
  P_servo_T* defaultParam;
  DW_servo_T* dwork;
  uint32_T clockTick0;
} RT_MODEL_servo_T;
