#pragma once

#include "ellipsa/solve/solve.h"
#include "upstream.h"

namespace ellipsa::solve {

/// Bounds one feedback loop by each method that suits it, and keeps the tightest. Leaves the cycle's ranges as the
/// lemmas that it appends give them.
Component solve_loop(Cycle& cycle, Upstream& upstream, const Options& options, std::vector<Lemma>& lemmas);

/// Adds the ellipsoid of a linear loop that its impulse response has bounded. The sum gives the tighter bounds, and
/// the ellipsoid is what holds from one step to the next.
void add_invariant(const Cycle& cycle, const Upstream& upstream, std::vector<Lemma>& lemmas);

/// The operations that the sum of one impulse response may take.
std::size_t response_budget(const check::Region& region);

}  // namespace ellipsa::solve
