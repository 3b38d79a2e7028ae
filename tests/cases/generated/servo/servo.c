/*
 * Embedded hardware selection: ARM Compatible->ARM Cortex-M
 */
#include "servo.h"

void servo_step(RT_MODEL_servo_T *const servo_M, ExtU_servo_T *servo_U, ExtY_servo_T *servo_Y)
{
  DW_servo_T *servo_DW = servo_M->dwork;
  const P_servo_T *p = servo_M->defaultParam;

  /* DiscreteFilter: '<S1>/Lag' */
  servo_DW->Lag_DSTATE += 0.1 * (servo_U->error - servo_DW->Lag_DSTATE);
  servo_Y->filtered = servo_DW->Lag_DSTATE;

  /* Sum: '<S1>/Sum' */
  servo_Y->command = p->Kp * servo_Y->filtered + p->Kd * servo_U->error + servo_DW->Integrator_DSTATE;

  /* Update for DiscreteIntegrator: '<S1>/Integrator' incorporates:
   *  Gain: '<S1>/Ki'
   */
  servo_DW->Integrator_DSTATE += p->Ki * servo_Y->filtered;
  servo_M->clockTick0++;
}

void servo_initialize(RT_MODEL_servo_T *const servo_M)
{
  servo_M->dwork->Integrator_DSTATE = 0.0;
}
