#pragma once

#include "ellipsa/base/deadline.h"
#include "ellipsa/check/system.h"

namespace ellipsa::check {

/// Bounds each target over all time by summing its impulse response. A sum ends once it has died away, or once it
/// shows its goal. Nothing if one does neither within `budget` operations.
std::optional<std::vector<Interval>> bound_responses(const System& system, const std::vector<Interval>& goals,
                                                     std::size_t budget, const Deadline& deadline);

}  // namespace ellipsa::check
