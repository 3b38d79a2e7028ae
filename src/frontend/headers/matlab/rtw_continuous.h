/* Stand-in: the kinds of time step of a fixed-step solver. */
#pragma once
typedef enum { MINOR_TIME_STEP, MAJOR_TIME_STEP } SimTimeStep;
#ifndef rtmIsMajorTimeStep
#define rtmIsMajorTimeStep(model) ((model)->Timing.simTimeStep == MAJOR_TIME_STEP)
#define rtmIsMinorTimeStep(model) ((model)->Timing.simTimeStep == MINOR_TIME_STEP)
#endif
