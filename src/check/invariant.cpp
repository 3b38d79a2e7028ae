#include "ellipsa/check/invariant.h"

#include "ellipsa/domain/definite.h"

namespace ellipsa::check {
namespace {

using domain::exact;

Constraint constraint_of(const Mode& mode, const std::vector<Real>& center) {
  const std::size_t n = center.size();
  std::vector<const Row*> rows;
  for (const Row& row : mode.next) rows.push_back(&row);
  for (const Sector& sector : mode.sectors) rows.push_back(&sector.argument);
  // The columns of z: the states, the bounded signals that the rows read, their rests, the sectors, and one.
  std::vector<std::size_t> columns(mode.signals.size(), 0);
  std::vector<const Sector*> sector_of(mode.signals.size(), nullptr);
  for (const Sector& sector : mode.sectors) sector_of[sector.signal] = &sector;
  std::size_t width = n;
  for (const Row* row : rows) {
    for (const Entry& entry : row->signals) {
      if (sector_of[entry.column] == nullptr && columns[entry.column] == 0) columns[entry.column] = width++;
    }
  }
  std::size_t next_rest = width;
  width += static_cast<std::size_t>(std::ranges::count_if(rows, [](const Row* row) { return !row->rest.is_point(); }));
  const std::size_t bounded = width - n;
  for (const Sector& sector : mode.sectors) columns[sector.signal] = width++;

  Matrix all(rows.size(), width + 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Rational& constant = all(i, width);
    constant = exact(rows[i]->rest.middle()) - exact(i < n ? center[i] : 0);
    if (!rows[i]->rest.is_point()) all(i, next_rest++) = exact(rows[i]->rest.radius());
    for (const auto& [column, coefficient] : rows[i]->states) {
      all(i, column) = exact(coefficient);
      constant += all(i, column) * exact(center[column]);
    }
    for (const auto& [column, coefficient] : rows[i]->signals) {
      const Sector* sector = sector_of[column];
      all(i, columns[column]) =
          exact(coefficient) * exact(sector != nullptr ? sector->spread : mode.signals[column].radius());
      if (sector == nullptr) constant += exact(coefficient) * exact(mode.signals[column].middle());
    }
  }
  bool only_holds = true;
  for (std::uint32_t i = 0; i < n; ++i) only_holds = only_holds && mode.holds(i);
  return {all.block(0, 0, n, width + 1), bounded, all.block(n, 0, mode.sectors.size(), width + 1), only_holds};
}

/// The right side of the constraint less the left is a quadratic form in z. It must be positive definite.
bool is_met(const Constraint& constraint, const Matrix& p, const Multipliers& multipliers) {
  if (constraint.only_holds) return true;
  const std::size_t n = p.rows();
  const std::size_t last = constraint.f.columns() - 1;
  if (multipliers.facts.size() != last - n || multipliers.a < 0) return false;
  Matrix form(last + 1, last + 1);
  form.set_block(0, 0, multipliers.a * p);
  form(last, last) = 1 - multipliers.a;
  for (std::size_t j = 0; j < multipliers.facts.size(); ++j) {
    const Rational& m = multipliers.facts[j];
    if (m < 0) return false;
    form(n + j, n + j) += m;
    if (j < constraint.bounded) {
      form(last, last) -= m;
    } else {
      const Matrix v = constraint.sectors.block(j - constraint.bounded, 0, 1, last + 1);
      form = std::move(form) - m * (v.transposed() * v);
    }
  }
  return domain::factor_below(std::move(form) - constraint.f.transposed() * (p * constraint.f)).has_value();
}

Interval bound_row(const Row& row, const Mode& mode, const Matrix& factor, const std::vector<Real>& center) {
  Matrix direction(1, center.size());
  Interval sum = row.rest;
  for (const auto& [column, coefficient] : row.states) {
    direction(0, column) = exact(coefficient);
    sum = sum + Interval::point(coefficient) * Interval::point(center[column]);
  }
  for (const auto& [column, coefficient] : row.signals) sum = sum + Interval::point(coefficient) * mode.signals[column];
  return sum + Interval::within(domain::support(factor, direction));
}

}  // namespace

std::vector<Constraint> constraints(const System& system, const std::vector<Real>& center) {
  std::vector<Constraint> all;
  all.reserve(system.modes.size() + 1);
  for (const Mode& mode : system.modes) all.push_back(constraint_of(mode, center));
  Mode start;
  for (const Interval& range : system.initial) start.next.push_back({.rest = range});
  all.push_back(constraint_of(start, center));
  return all;
}

std::optional<std::vector<Interval>> bound_by_invariant(const System& system, const Invariant& invariant) {
  const Matrix& p = invariant.set.p;
  const std::size_t n = system.box.size();
  if (n == 0 || p.rows() != n || invariant.center.size() != n || invariant.modes.size() != system.modes.size() + 1)
    return std::nullopt;
  const std::optional<Matrix> factor = domain::factor_below(p);
  if (!factor || !std::ranges::all_of(invariant.center, [](Real each) { return std::isfinite(each); }))
    return std::nullopt;
  const std::vector<Constraint> all = constraints(system, invariant.center);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!is_met(all[i], p, invariant.modes[i])) return std::nullopt;
  }
  std::vector<Interval> bounds(system.modes.front().targets.size(), Interval::empty());
  for (const Mode& mode : system.modes) {
    for (std::size_t i = 0; i < bounds.size(); ++i)
      bounds[i] = hull(bounds[i], bound_row(mode.targets[i], mode, *factor, invariant.center));
  }
  return bounds;
}

}  // namespace ellipsa::check
