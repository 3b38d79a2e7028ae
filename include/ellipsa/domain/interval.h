#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace ellipsa::domain {

/// At least 64 bits of precision, so that it holds every 64-bit integer and every double.
using Real = long double;

constexpr Real infinity = std::numeric_limits<Real>::infinity();

/// The real numbers from `lo` to `hi`. An infinite end says that there is no bound; it is no member.
/// Every operation rounds outward, and only when its result is inexact.
struct Interval {
  Real lo = 0;
  Real hi = 0;

  static constexpr Interval point(Real value) { return {value, value}; }
  static constexpr Interval within(Real radius) { return {-radius, radius}; }
  static constexpr Interval all() { return {-infinity, infinity}; }
  static constexpr Interval empty() { return {infinity, -infinity}; }

  [[nodiscard]] bool is_empty() const { return lo > hi; }
  [[nodiscard]] bool is_point() const { return lo == hi; }
  [[nodiscard]] bool is_zero() const { return lo == 0 && hi == 0; }
  [[nodiscard]] bool is_bounded() const { return lo > -infinity && hi < infinity; }
  [[nodiscard]] bool contains(Real value) const { return lo <= value && value <= hi; }
  [[nodiscard]] bool contains(const Interval& other) const {
    return other.is_empty() || (lo <= other.lo && other.hi <= hi);
  }
  [[nodiscard]] Real magnitude() const { return std::max(std::abs(lo), std::abs(hi)); }
  /// A member near the centre, of a bounded interval.
  [[nodiscard]] Real middle() const { return lo == hi ? lo : (lo + hi) / 2; }
  /// At least the distance from middle() to either end.
  [[nodiscard]] Real radius() const;

  bool operator==(const Interval&) const = default;
};

inline Interval hull(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}
inline Interval meet(const Interval& a, const Interval& b) { return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)}; }
inline Interval operator-(const Interval& a) { return {-a.hi, -a.lo}; }

Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Interval& b);
/// Everything, if the divisor holds zero.
Interval operator/(const Interval& a, const Interval& b);
Interval absolute(const Interval& a);
Interval square(const Interval& a);

/// Holds x * (1 + d) for all x in `a` and abs d <= `share`.
Interval widened(const Interval& a, Real share);

/// A bound from above on the exact result.
Real add_up(Real a, Real b);
Real multiply_up(Real a, Real b);

}  // namespace ellipsa::domain
