/* Stand-in: older releases take the solver's and the log's types from here. */
#pragma once
#include "rtw_solver.h"
#include "rt_logging.h"
