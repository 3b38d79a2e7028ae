/* Stand-in: the record through which a fixed-step solver reaches its model, and the accessors that code calls. */
#pragma once
#include "rtw_continuous.h"
typedef struct {
  SimTimeStep *phase;
  double **time, **states, **derivatives, **periodic_ranges;
  int **periodic_indices;
  double *step_size, stop_time;
  void *workspace;
} RTWSolverInfo;
#define rtsiSetSimTimeStepPtr(solver, to) ((solver)->phase = (to))
#define rtsiSetSimTimeStep(solver, to) (*(solver)->phase = (to))
#define rtsiGetSimTimeStep(solver) (*(solver)->phase)
#define rtsiIsModeUpdateTimeStep(solver) (*(solver)->phase == MAJOR_TIME_STEP)
#define rtsiSetTPtr(solver, to) ((solver)->time = (to))
#define rtsiSetT(solver, to) (**(solver)->time = (to))
#define rtsiGetT(solver) (**(solver)->time)
#define rtsiSetStepSizePtr(solver, to) ((solver)->step_size = (to))
#define rtsiGetStepSize(solver) (*(solver)->step_size)
#define rtsiSetSolverStopTime(solver, to) ((solver)->stop_time = (to))
#define rtsiGetSolverStopTime(solver) ((solver)->stop_time)
#define rtsiSetContStatesPtr(solver, to) ((solver)->states = (double **)(to))
#define rtsiGetContStates(solver) (*(solver)->states)
#define rtsiSetdXPtr(solver, to) ((solver)->derivatives = (to))
#define rtsiSetdX(solver, to) (*(solver)->derivatives = (to))
#define rtsiGetdX(solver) (*(solver)->derivatives)
#define rtsiSetSolverData(solver, to) ((solver)->workspace = (to))
#define rtsiGetSolverData(solver) ((solver)->workspace)
#define rtsiSetPeriodicContStateIndicesPtr(solver, to) ((solver)->periodic_indices = (to))
#define rtsiGetPeriodicContStateIndices(solver) (*(solver)->periodic_indices)
#define rtsiSetPeriodicContStateRangesPtr(solver, to) ((solver)->periodic_ranges = (to))
#define rtsiGetPeriodicContStateRanges(solver) (*(solver)->periodic_ranges)
/* Settings that an explicit fixed-step solver never reads. */
#define rtsiSetNumContStatesPtr(solver, to) ((void)0)
#define rtsiSetNumPeriodicContStatesPtr(solver, to) ((void)0)
#define rtsiSetContStateDisabledPtr(solver, to) ((void)0)
#define rtsiSetErrorStatusPtr(solver, to) ((void)0)
#define rtsiSetRTModelPtr(solver, to) ((void)0)
#define rtsiSetSolverName(solver, to) ((void)0)
#define rtsiSetIsMinorTimeStepWithModeChange(solver, to) ((void)0)
#define rtsiSetIsContModeFrozen(solver, to) ((void)0)
#define rtsiSetBlockStateForSolverChangedAtMajorStep(solver, to) ((void)0)
#define rtsiSetContTimeOutputInconsistentWithStateAtMajorStep(solver, to) ((void)0)
