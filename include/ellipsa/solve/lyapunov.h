#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "ellipsa/domain/matrix.h"

namespace ellipsa::solve {

enum class Precision : std::uint8_t {
  Double,
  High,  ///< 256 bits
};

/// The eigenvalues, the largest first. They are computed in high precision if double cannot be relied on for them.
std::vector<std::complex<double>> poles(const domain::Matrix& a);

/// P = inv(Q) for Q = A Q A' / a + sum_j b_j b_j' / c_j + diag(floor^2), with a + sum_j c_j < 1.
struct LyapunovSolution {
  domain::Matrix p;
  domain::Matrix root;  ///< Lower triangular, with root' root = P.
  double a = 0;
  std::vector<double> c;
};

/// The ellipsoid of least extents that x+ = A x + B w keeps for abs w_j <= 1. `floor` keeps it from being flat.
/// Nothing if A is not stable, or the precision does not suffice to make Q definite.
std::optional<LyapunovSolution> solve_lyapunov(const domain::Matrix& a, const domain::Matrix& b,
                                               const std::vector<double>& floor, Precision precision);

}  // namespace ellipsa::solve
