/* Stand-in, for a model that comes without its shared utilities. */
#pragma once
#include "tmwtypes.h"
typedef void *pointer_T;
