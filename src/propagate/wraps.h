#pragma once

#include "machine.h"

namespace ellipsa::propagate {

/// Decides which integer wraps are overflows. The others lose their obligations, and are modelled as wraps.
/// Also marks the counters and the indices among the states.
void settle_wraps(Machine& machine);

}  // namespace ellipsa::propagate
