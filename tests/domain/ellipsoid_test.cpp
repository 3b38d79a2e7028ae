#include "ellipsa/domain/ellipsoid.h"

#include <catch2/catch.hpp>
#include <random>

// Points on the edge of a rule's premise must lie in its conclusion. A third of the sets are flat or unbounded.
namespace ellipsa::domain {
namespace {

class Sampler {
 public:
  explicit Sampler(int seed) : random_(static_cast<unsigned>(seed)), rank_(seed % 3 == 0 ? 2 : 3) {}

  Rational share() { return Rational(1 + random_() % 15) / 16; }
  Matrix matrix(std::size_t rows, std::size_t columns) {
    Matrix m(rows, columns);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j) m(i, j) = Rational(static_cast<int>(random_() % 2001) - 1000) / 256;
    }
    return m;
  }
  /// Rounded down, from the size of a vector to a factor that brings it to one.
  static Rational shrink(const Matrix& squared) { return (1 - 1e-12) / std::sqrt(squared(0, 0).get_d()); }

  std::pair<Direct, Matrix> direct() {
    const Matrix root = matrix(rank_, 3);
    const Matrix p = root.transposed() * root;
    const Matrix x = matrix(3, 1);
    return {{p}, shrink(x.transposed() * p * x) * x};
  }
  std::pair<Reverse, Matrix> reverse() {
    const Matrix root = matrix(3, rank_);
    const Matrix u = matrix(rank_, 1);
    return {{root * root.transposed()}, shrink(u.transposed() * u) * (root * u)};
  }
  [[nodiscard]] bool is_degenerate() const { return rank_ < 3; }

 private:
  std::mt19937 random_;
  std::size_t rank_;
};

Matrix stacked(const Matrix& a, const Matrix& b) { return block_diagonal(a, b) * Matrix{{1}, {1}}; }

/// A number of size just below that of the vector.
Matrix length_of(const Matrix& x) { return {{(1 - 1e-12) * std::sqrt((x.transposed() * x)(0, 0).get_d())}}; }

Rational trace(const Matrix& m) { return m(0, 0) + m(1, 1) + m(2, 2); }

}  // namespace

TEST_CASE("the rules of the direct form", "[domain]") {
  Sampler sample(GENERATE(range(0, 60)));
  const auto [set, x] = sample.direct();
  const auto [other, y] = sample.direct();
  const Rational l = sample.share();
  REQUIRE(contains(set, x));
  REQUIRE_FALSE(contains(set, Rational(1.001) * x));

  const Matrix square = sample.matrix(3, 3);
  CHECK(contains(image(set, square).value(), square * x));
  CHECK_FALSE(contains(image(set, square).value(), Rational(1.001) * (square * x)));
  CHECK(contains(product(std::vector{set, other}, {l, 1 - l}).value(), stacked(x, y)));
  const Rational inside = std::min<Rational>(1, Sampler::shrink(x.transposed() * other.p * x));
  CHECK(contains(intersection({set, other}, {l, 1 - l}).value(), inside * x));
  for (const std::size_t kept : {1U, 2U}) CHECK(contains(projection(set, kept).value(), x.block(0, 0, kept, 1)));
  const Matrix a = sample.matrix(2, 3);
  CHECK(contains(copy(set, a, 100 * l).value(), stacked(x, a * x)));
  CHECK(projection(copy(set, a, l).value(), 3).value().p == set.p);

  const std::optional<Reverse> reverse = to_reverse(set);
  REQUIRE(reverse.has_value() == !sample.is_degenerate());
  const Rational m = reverse ? l / trace(reverse->q) : Rational(0);
  CHECK(contains(nonlinear(set, m).value(), stacked(x, length_of(x))));
  const Matrix c = sample.matrix(1, 3) * set.p;
  const Rational most = 1 / (c * solve(set.p, c.transposed()).value())(0, 0);
  CHECK(contains(nonlinear(set, c, most).value(), stacked(x, c * x)));
  CHECK_FALSE(nonlinear(set, c, most * Rational(1.001)));
  if (reverse) CHECK(contains(*reverse, x));
}

TEST_CASE("the rules of the reverse form", "[domain]") {
  Sampler sample(GENERATE(range(0, 60)));
  const auto [set, x] = sample.reverse();
  const auto [other, y] = sample.reverse();
  const Rational l = sample.share();
  REQUIRE(contains(set, x));
  REQUIRE_FALSE(contains(set, Rational(1.001) * x));

  for (const std::size_t rows : {1U, 3U, 4U}) {
    const Matrix a = sample.matrix(rows, 3);
    CHECK(contains(image(set, a), a * x));
    CHECK(contains(copy(set, a, 0).value(), stacked(x, a * x)));
    CHECK(includes(copy(set, a, l).value(), copy(set, a, 0).value()));
  }
  CHECK(contains(product(std::vector{set, other}, {l, 1 - l}).value(), stacked(x, y)));
  CHECK(contains(projection(set, 2), x.block(0, 0, 2, 1)));
  CHECK(contains(nonlinear(set, trace(set.q) + l).value(), stacked(x, length_of(x))));
  const std::optional<Direct> direct = to_direct(set);
  REQUIRE(direct.has_value() == !sample.is_degenerate());
  if (direct)
    CHECK(contains(*direct, x));
  else
    CHECK_FALSE(contains(set, Rational(1e-9) * sample.matrix(3, 1)));
}

TEST_CASE("a rule refuses a parameter outside its side condition", "[domain]") {
  const Direct disc{Matrix::identity(2)};
  const Reverse ball{Matrix::identity(2)};
  const Matrix row{{1, 1}};
  CHECK_FALSE(copy(disc, row, -1));
  CHECK_FALSE(copy(ball, row, -1));
  CHECK_FALSE(nonlinear(disc, Rational(1.5)));
  CHECK_FALSE(nonlinear(disc, Rational(-0.5)));
  CHECK_FALSE(nonlinear(ball, Rational(1)));
  CHECK_FALSE(intersection({disc, disc}, {1, 1}));
  CHECK_FALSE(product(std::vector{disc, disc}, {2, -1}));
  CHECK_FALSE(product(std::vector{ball, ball}, {1, 0}));
  CHECK_FALSE(image(disc, {{1, 1}, {1, 1}}));
  CHECK(includes(disc, Direct{Rational(2) * disc.p}));
  CHECK_FALSE(includes(Direct{Rational(2) * disc.p}, disc));
}

}  // namespace ellipsa::domain
