/* Stand-in: older releases take the solver's types from here. */
#pragma once
#include "rtw_solver.h"
