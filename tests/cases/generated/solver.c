/* A lag under Heun's method. The solver enters the step again for its minor step. */
#include "rtwtypes.h"
#include "rtw_continuous.h"
#include "rtw_solver.h"

static struct {
  RTWSolverInfo solver;
  real_T *states, *slopes;
  struct { SimTimeStep simTimeStep; time_T period; } Timing;
} model;
static real_T solver_X[1], error;
real_T solver_U;

void solver_step(void);

static void advance(RTWSolverInfo *solver) {
  real_T *x = rtsiGetContStates(solver), start = x[0], first, second;
  rtsiSetSimTimeStep(solver, MINOR_TIME_STEP);
  rtsiSetdX(solver, &first);
  model.slopes[0] = 10 * error;
  x[0] = start + rtsiGetStepSize(solver) * first;
  rtsiSetdX(solver, &second);
  solver_step();
  model.slopes[0] = 10 * error;
  x[0] = start + rtsiGetStepSize(solver) * 0.5 * (first + second);
  rtsiSetSimTimeStep(solver, MAJOR_TIME_STEP);
}

void solver_step(void) {
  error = solver_U - solver_X[0];
  if (rtmIsMajorTimeStep(&model)) advance(&model.solver);
}

void solver_initialize(void) {
  rtsiSetSimTimeStepPtr(&model.solver, &model.Timing.simTimeStep);
  rtsiSetStepSizePtr(&model.solver, &model.Timing.period);
  rtsiSetContStatesPtr(&model.solver, &model.states);
  rtsiSetdXPtr(&model.solver, &model.slopes);
  rtsiSetSimTimeStep(&model.solver, MAJOR_TIME_STEP);
  model.states = solver_X;
  model.Timing.period = 0.01;
}
