#include <numbers>

#include "ellipsa/model/semantics.h"

namespace ellipsa::model {

using domain::infinity;
using ir::Operator;

namespace {

// The host computes in Real, within a few of its ulps. This much covers a hundred.
constexpr Real host_error = 0x1p-56L;
constexpr Real pi = std::numbers::pi_v<Real>;

// Rounded to float, the ends of a range such as [-pi, pi] move outward by less than this.
constexpr Real float_ulp = 0x1p-23L;

Interval enclosing(Real a, Real b) {
  const Interval ends{std::min({a, b, 1e900L}), std::max({a, b, -1e900L})};
  return widened(ends, host_error);
}

Interval monotone(Operator op, const Interval& a, const Interval& domain = Interval::all()) {
  return enclosing(ir::libm(op, std::clamp(a.lo, domain.lo, domain.hi)),
                   ir::libm(op, std::clamp(a.hi, domain.lo, domain.hi)));
}

/// Whether `a` may hold phase + k * period for an integer k.
bool may_hold(const Interval& a, Real phase, Real period) {
  if (!a.is_bounded() || a.magnitude() > 1e9L) return true;
  return std::ceil((a.lo - phase) / period - 1e-9L) <= std::floor((a.hi - phase) / period + 1e-9L);
}

Interval wave(Operator op, const Interval& a, Real crest) {
  const bool has_crest = may_hold(a, crest, 2 * pi);
  const bool has_trough = may_hold(a, crest + pi, 2 * pi);
  if (has_crest && has_trough) return Interval::within(1);
  const Interval ends = monotone(op, a);
  return meet({has_trough ? -1 : ends.lo, has_crest ? 1 : ends.hi}, Interval::within(1));
}

/// An exponential is positive, also where the host's result underflows.
Interval exponential(const Interval& values) { return {std::max<Real>(values.lo, 0), std::max(values.hi, 1e-900L)}; }

Interval power(const Interval& a, const Interval& b) {
  const auto corners = [&](const Interval& base) {
    return exponential(hull(enclosing(std::pow(base.lo, b.lo), std::pow(base.lo, b.hi)),
                            enclosing(std::pow(base.hi, b.lo), std::pow(base.hi, b.hi))));
  };
  const Interval size = corners(absolute(a));
  if (a.lo >= 0 || (b.is_point() && std::fmod(b.lo, 2.0L) == 0)) return size;
  return Interval::within(size.hi);
}

Interval arctangent(const Interval& y, const Interval& x) {
  if (x.lo > 0) return monotone(Operator::Atan, y / x);
  const Real half_turn = pi * (1 + float_ulp);
  return {y.lo > 0 ? 0 : -half_turn, y.hi < 0 ? 0 : half_turn};
}

}  // namespace

Interval libm_range(Operator op, const Interval& a, const Interval& b) {
  constexpr Interval unit = Interval::within(1);
  switch (op) {
    case Operator::Floor:
    case Operator::Ceil:
    case Operator::Trunc:
    case Operator::Round:
    case Operator::Rint: return {ir::libm(op, a.lo), ir::libm(op, a.hi)};
    case Operator::Sin: return wave(op, a, pi / 2);
    case Operator::Cos: return wave(op, a, 0);
    case Operator::Tan: return may_hold(a, pi / 2, pi) ? Interval::all() : monotone(op, a);
    case Operator::Asin:
    case Operator::Acos:
    case Operator::Atanh: return monotone(op, a, unit);
    case Operator::Sqrt:
    case Operator::Log:
    case Operator::Log2:
    case Operator::Log10: return monotone(op, a, {0, infinity});
    case Operator::Log1p: return monotone(op, a, {-1, infinity});
    case Operator::Acosh: return monotone(op, a, {1, infinity});
    case Operator::Cosh: return monotone(op, absolute(a));
    case Operator::Tanh:
    case Operator::Erf: return meet(monotone(op, a), unit);
    case Operator::Exp:
    case Operator::Exp2:
    case Operator::Exp10: return exponential(monotone(op, a));
    case Operator::Cbrt:
    case Operator::Atan:
    case Operator::Sinh:
    case Operator::Asinh:
    case Operator::Expm1: return monotone(op, a);
    case Operator::Hypot: return monotone(Operator::Sqrt, square(a) + square(b));
    case Operator::Atan2: return arctangent(a, b);
    case Operator::Pow: return power(a, b);
    case Operator::Fmod: return a.magnitude() < absolute(b).lo ? a : meet(hull(a, {}), Interval::within(b.magnitude()));
    case Operator::Remainder: return Interval::within(std::min(a.magnitude(), b.magnitude() / 2));
    default: return Interval::all();
  }
}

}  // namespace ellipsa::model
