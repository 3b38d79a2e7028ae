#pragma once

#include "ellipsa/check/system.h"

namespace ellipsa::check {

/// One mode over z = (x - center, w, s, 1), where x+ - center = F z, abs w_j <= 1 and abs s_j <= abs(v_j z).
/// The ellipsoid x'Px <= 1 is invariant if, for some a >= 0 and multipliers m, n >= 0 and all z,
///
///     (F z)' P (F z) - a x'Px - sum_j m_j (w_j^2 - 1) - sum_j n_j (s_j^2 - (v_j z)^2) <= 1 - a.
struct Constraint {
  Matrix f;
  std::size_t bounded = 0;  ///< How many w there are.
  Matrix sectors;           ///< The rows v_j.
  bool only_holds = false;  ///< x+ = x, which keeps any set.
};

/// The constraint of each mode, and last that of the initial state, which is a mode that reads no state.
std::vector<Constraint> constraints(const System& system, const std::vector<Real>& center);

/// If the invariant holds, a bound on each of the system's targets.
std::optional<std::vector<Interval>> bound_by_invariant(const System& system, const Invariant& invariant);

}  // namespace ellipsa::check
