#include <numeric>

#include "invariants.h"

namespace ellipsa::solve {

using check::Matrix;
using check::Rational;
using domain::exact;
using domain::Real;

namespace {

/// Multipliers for the initial set, a box around a point, and the factor by which P must shrink to hold it.
/// By Cauchy-Schwarz, abs(sum_j b_j w_j)^2 <= L sum_j abs(b_j) w_j^2 with L = sum_j abs b_j.
double hold_start(const check::Constraint& start, const Matrix& root, check::Multipliers& multipliers) {
  const std::size_t n = root.rows();
  const Matrix columns = root * start.f.block(0, n, n, start.bounded + 1);
  std::vector<double> lengths(columns.columns(), 0);
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    for (std::size_t i = 0; i < n; ++i) lengths[j] = std::hypot(lengths[j], columns(i, j).get_d());
  }
  const double total = std::max(1.0, 1.002 * std::accumulate(lengths.begin(), lengths.end(), 0.0));
  const double spare = 1e-4 / static_cast<double>(lengths.size());
  multipliers.a = spare;
  for (std::size_t j = 0; j < start.bounded; ++j) multipliers.facts.emplace_back(lengths[j] / total + spare);
  return total * total;
}

}  // namespace

Matrix dynamics(const check::Mode& mode) {
  Matrix a(mode.next.size(), mode.next.size());
  for (std::size_t i = 0; i < mode.next.size(); ++i) {
    for (const auto& [column, coefficient] : mode.next[i].states) a(i, column) = exact(coefficient);
  }
  return a;
}

std::vector<Real> equilibrium(const check::System& system, const check::Mode& mode) {
  const std::size_t n = system.box.size();
  Matrix drive(n, 1);
  for (std::size_t i = 0; i < n; ++i) {
    Real sum = mode.next[i].rest.middle();
    for (const auto& [column, coefficient] : mode.next[i].signals) sum += coefficient * mode.signals[column].middle();
    drive(i, 0) = exact(sum);
  }
  std::vector<Real> center(n, 0);
  const std::optional<Matrix> rest =
      drive == Matrix(n, 1) ? std::nullopt : domain::solve(Matrix::identity(n) - dynamics(mode), drive);
  for (std::size_t i = 0; rest && i < n; ++i) center[i] = domain::enclose((*rest)(i, 0)).lo;
  return std::ranges::all_of(center, [](Real each) { return std::isfinite(each); }) ? center : std::vector<Real>(n, 0);
}

std::vector<double> least_extents(const check::System& system, double share) {
  Real largest = 1e-100L;
  for (const check::Interval& range : system.box) largest = std::max(largest, range.magnitude());
  std::vector<double> extents;
  extents.reserve(system.box.size());
  for (const check::Interval& range : system.box)
    extents.push_back(share *
                      static_cast<double>(range.is_zero() ? largest : std::max(range.magnitude(), 1e-12L * largest)));
  return extents;
}

std::optional<check::Invariant> lyapunov_invariant(const check::System& system) {
  const std::size_t n = system.box.size();
  const std::vector<Real> center = equilibrium(system, system.modes.front());
  const std::vector<check::Constraint> all = check::constraints(system, center);
  const check::Constraint& step = all.front();
  // The constant is one more input, for what rounding left of the drive at the centre.
  const Matrix a = step.f.block(0, 0, n, n);
  const Matrix b = step.f.block(0, n, n, step.bounded + 1);
  for (const Precision precision : {Precision::Double, Precision::High}) {
    const auto solution =
        solve_lyapunov(a, b, least_extents(system, precision == Precision::Double ? 1e-12 : 1e-17), precision);
    if (!solution) continue;
    check::Invariant invariant{{solution->p}, center, {{solution->a, {}}, {}}};
    const double shrink = hold_start(all.back(), solution->root, invariant.modes.back());
    if (!std::isfinite(shrink) || !std::ranges::all_of(solution->c, [](double c) { return std::isfinite(c); }))
      continue;
    const Rational factor(1 / shrink);
    invariant.set.p = factor * solution->p;
    for (std::size_t j = 0; j < step.bounded; ++j) invariant.modes.front().facts.emplace_back(factor * solution->c[j]);
    if (check::bound_by_invariant(system, invariant)) return invariant;
  }
  return std::nullopt;
}

}  // namespace ellipsa::solve
