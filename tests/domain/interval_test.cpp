#include <catch2/catch.hpp>
#include <random>

#include "ellipsa/domain/affine.h"
#include "ellipsa/domain/definite.h"

namespace ellipsa::domain {
namespace {

bool holds(const Interval& range, const Rational& value) {
  return exact(range.lo) <= value && value <= exact(range.hi);
}

}  // namespace

TEST_CASE("interval arithmetic holds the exact result", "[domain]") {
  std::mt19937_64 random(1);
  const auto number = [&] {
    return std::ldexp(static_cast<Real>(static_cast<std::int64_t>(random())), static_cast<int>(random() % 80) - 100);
  };
  for (int trial = 0; trial < 2000; ++trial) {
    const Real x = number();
    const Real y = number();
    const Interval a = hull(Interval::point(x), Interval::point(trial % 2 == 0 ? x : number()));
    const Interval b = hull(Interval::point(y), Interval::point(trial % 3 == 0 ? y : number()));
    CHECK(holds(a + b, exact(x) + exact(y)));
    CHECK(holds(a - b, exact(x) - exact(y)));
    CHECK(holds(a * b, exact(x) * exact(y)));
    CHECK(holds(enclose(exact(x) / exact(y)), exact(x) / exact(y)));
    if (!b.contains(0)) CHECK(holds(a / b, exact(x) / exact(y)));
  }
}

TEST_CASE("an exact result is not widened", "[domain]") {
  CHECK(Interval{1, 2} + Interval{0.5, 0.25 + 3} == Interval{1.5, 5.25});
  CHECK(Interval{-3, 2} * Interval{-1, 4} == Interval{-12, 8});
  CHECK(Interval::point(0) * Interval::all() == Interval::point(0));
  CHECK(Interval{1, 2} / Interval{4, infinity} == Interval{0, 0.5});
  CHECK(Interval{1, 2} / Interval{0, 1} == Interval::all());
  CHECK(combine(Interval::point(2), Affine::of(7), Interval::point(-2), Affine::of(7)).terms.empty());
}

TEST_CASE("definiteness is decided for a matrix that double cannot factor", "[domain]") {
  Matrix hilbert(16, 16);
  for (std::size_t i = 0; i < 16; ++i) {
    for (std::size_t j = 0; j < 16; ++j) hilbert(i, j) = Rational(1, i + j + 1);
  }
  const std::optional<Matrix> factor = factor_below(hilbert);
  REQUIRE(factor);
  CHECK(is_semidefinite(hilbert - *factor * factor->transposed()));
  // The first entry of the inverse is 16^2.
  const Real extent = support(*factor, Matrix::identity(16).block(0, 0, 1, 16));
  CHECK((extent >= 16 && extent < 16.000001L));
  hilbert(0, 0) -= Rational(1, 256);
  CHECK(is_semidefinite(hilbert));
  CHECK_FALSE(factor_below(hilbert));
  hilbert(0, 0) -= Rational(1e-40);
  CHECK_FALSE(is_semidefinite(hilbert));
  CHECK_FALSE(factor_below({{1, 0}, {1, 1}}));
}

}  // namespace ellipsa::domain
