/* A model for the generic target, which logs its output and keeps a 64-bit clock. */
#include "rtwtypes.h"
#include "rt_logging.h"

struct { RTWLogInfo *rtwLogInfo; uint32_T clockTick0, clockTickH0; time_T taskTime0; } logged_M;
real_T logged_U, logged_Y;

void logged_step(void) {
  logged_Y = 0.5 * logged_Y + logged_U;
  rt_UpdateTXYLogVars(logged_M.rtwLogInfo, (&logged_M.taskTime0));
  if (!(++logged_M.clockTick0)) ++logged_M.clockTickH0;
  logged_M.taskTime0 = logged_M.clockTick0 * 0.01 + logged_M.clockTickH0 * 0.01 * 4294967296.0;
}

void logged_initialize(void) {
  static RTWLogInfo log;
  log.loggingInterval = NULL;
  logged_M.rtwLogInfo = &log;
  rtliSetLogT(logged_M.rtwLogInfo, "tout");
}
