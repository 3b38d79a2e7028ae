#include "ellipsa/domain/ellipsoid.h"

#include <numeric>

#include "ellipsa/domain/definite.h"

namespace ellipsa::domain {
namespace {

bool are_convex(const std::vector<Rational>& weights, std::size_t count) {
  return weights.size() == count && std::accumulate(weights.begin(), weights.end(), Rational(0)) == 1 &&
         std::ranges::all_of(weights, [](const Rational& weight) { return weight >= 0; });
}

std::optional<Direct> charge(const Direct& set, const Matrix& form, const Rational& m) {
  const Matrix left = set.p - m * form;
  if (m < 0 || !is_semidefinite(left)) return std::nullopt;
  return Direct{block_diagonal(left, {{m}})};
}

}  // namespace

bool contains(const Direct& set, const Matrix& point) { return (point.transposed() * set.p * point)(0, 0) <= 1; }

bool contains(const Reverse& set, const Matrix& point) { return is_semidefinite(set.q - point * point.transposed()); }

bool includes(const Direct& outer, const Direct& inner) { return is_semidefinite(inner.p - outer.p); }

bool includes(const Reverse& outer, const Reverse& inner) { return is_semidefinite(outer.q - inner.q); }

std::optional<Direct> to_direct(const Reverse& set) {
  std::optional<Matrix> p = inverse(set.q);
  return p ? std::optional(Direct{std::move(*p)}) : std::nullopt;
}

std::optional<Reverse> to_reverse(const Direct& set) {
  std::optional<Matrix> q = inverse(set.p);
  return q ? std::optional(Reverse{std::move(*q)}) : std::nullopt;
}

Reverse image(const Reverse& set, const Matrix& a) { return {a * set.q * a.transposed()}; }

std::optional<Direct> image(const Direct& set, const Matrix& a) {
  const std::optional<Matrix> back = a.rows() == a.columns() ? inverse(a) : std::nullopt;
  return back ? std::optional(Direct{back->transposed() * set.p * *back}) : std::nullopt;
}

std::optional<Direct> intersection(const std::vector<Direct>& sets, const std::vector<Rational>& weights) {
  if (!are_convex(weights, sets.size())) return std::nullopt;
  Matrix sum = weights[0] * sets[0].p;
  for (std::size_t i = 1; i < sets.size(); ++i) sum = sum + weights[i] * sets[i].p;
  return Direct{sum};
}

std::optional<Direct> product(const std::vector<Direct>& sets, const std::vector<Rational>& weights) {
  if (!are_convex(weights, sets.size())) return std::nullopt;
  Direct result;
  for (std::size_t i = 0; i < sets.size(); ++i) result.p = block_diagonal(result.p, weights[i] * sets[i].p);
  return result;
}

std::optional<Reverse> product(const std::vector<Reverse>& sets, const std::vector<Rational>& weights) {
  if (!are_convex(weights, sets.size()) || std::ranges::count(weights, 0) > 0) return std::nullopt;
  Reverse result;
  for (std::size_t i = 0; i < sets.size(); ++i)
    result.q = block_diagonal(result.q, Rational(1 / weights[i]) * sets[i].q);
  return result;
}

std::optional<Direct> projection(const Direct& set, std::size_t kept) {
  const std::size_t dropped = set.p.rows() - kept;
  const Matrix r = set.p.block(kept, 0, dropped, kept);
  // In a semidefinite matrix the columns of R lie in the range of S, and any solution of S X = R serves.
  const std::optional<Matrix> x = solve(set.p.block(kept, kept, dropped, dropped), r);
  return x ? std::optional(Direct{set.p.block(0, 0, kept, kept) - r.transposed() * *x}) : std::nullopt;
}

Reverse projection(const Reverse& set, std::size_t kept) { return {set.q.block(0, 0, kept, kept)}; }

std::optional<Direct> copy(const Direct& set, const Matrix& a, const Rational& l) {
  if (l < 0) return std::nullopt;
  Matrix difference(a.rows(), a.columns() + a.rows());
  difference.set_block(0, 0, a);
  difference.set_block(0, a.columns(), Rational(-1) * Matrix::identity(a.rows()));
  return Direct{block_diagonal(set.p, Matrix(a.rows(), a.rows())) + l * (difference.transposed() * difference)};
}

std::optional<Reverse> copy(const Reverse& set, const Matrix& a, const Rational& e) {
  if (e < 0) return std::nullopt;
  Matrix both(a.columns() + a.rows(), a.columns());
  both.set_block(0, 0, Matrix::identity(a.columns()));
  both.set_block(a.columns(), 0, a);
  return Reverse{image(set, both).q + block_diagonal(Matrix(a.columns(), a.columns()), e * Matrix::identity(a.rows()))};
}

std::optional<Direct> nonlinear(const Direct& set, const Rational& m) {
  return charge(set, Matrix::identity(set.p.rows()), m);
}

std::optional<Reverse> nonlinear(const Reverse& set, const Rational& e) {
  const Matrix room = e * Matrix::identity(set.q.rows()) - set.q;
  const std::optional<Matrix> back = is_semidefinite(room) ? inverse(room) : std::nullopt;
  return back ? std::optional(Reverse{block_diagonal(e * (set.q * *back), {{e}})}) : std::nullopt;
}

std::optional<Direct> nonlinear(const Direct& set, const Matrix& c, const Rational& m) {
  return charge(set, c.transposed() * c, m);
}

}  // namespace ellipsa::domain
