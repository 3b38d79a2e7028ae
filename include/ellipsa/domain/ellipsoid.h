#pragma once

#include <optional>
#include <vector>

#include "ellipsa/domain/matrix.h"

/// Ellipsoids and their rules, in exact arithmetic. A rule gives nothing when its side condition fails.
namespace ellipsa::domain {

/// E(P) = {x : x'Px <= 1}, P >= 0. It is unbounded along the kernel of P.
struct Direct {
  Matrix p;
};

/// E*(Q) = {x : [1 x'; x Q] >= 0}, Q >= 0. It is flat along the kernel of Q.
struct Reverse {
  Matrix q;
};

bool contains(const Direct& set, const Matrix& point);
bool contains(const Reverse& set, const Matrix& point);
bool includes(const Direct& outer, const Direct& inner);
bool includes(const Reverse& outer, const Reverse& inner);

/// The same set in the other form, unless it is flat or unbounded.
std::optional<Direct> to_direct(const Reverse& set);
std::optional<Reverse> to_reverse(const Direct& set);

/// x = A x for any A, which also adds, drops and zeroes variables: E*(A Q A').
Reverse image(const Reverse& set, const Matrix& a);
/// x = A x for an invertible A: E(inv(A)' P inv(A)).
std::optional<Direct> image(const Direct& set, const Matrix& a);

/// E(sum l_i P_i), for convex weights l.
std::optional<Direct> intersection(const std::vector<Direct>& sets, const std::vector<Rational>& weights);
/// Sets on disjoint variables, side by side: E(diag(l_i P_i)), for convex weights l.
std::optional<Direct> product(const std::vector<Direct>& sets, const std::vector<Rational>& weights);
/// E*(diag(Q_i / l_i)), for convex weights l that are all positive.
std::optional<Reverse> product(const std::vector<Reverse>& sets, const std::vector<Rational>& weights);

/// The first `kept` variables: E(P - R' inv(S) R) from E([P R'; R S]). S may be singular.
std::optional<Direct> projection(const Direct& set, std::size_t kept);
Reverse projection(const Reverse& set, std::size_t kept);

/// (x, y) with y = A x: E(diag(P, 0) + l [A -I]'[A -I]), l >= 0.
std::optional<Direct> copy(const Direct& set, const Matrix& a, const Rational& l);
/// (x, y) with y = A x: E*([Q QA'; AQ AQA' + eI]), e >= 0.
std::optional<Reverse> copy(const Reverse& set, const Matrix& a, const Rational& e);

/// (x, w) with abs w <= abs x: E(diag(P - mI, m)), 0 <= m <= min eig P.
std::optional<Direct> nonlinear(const Direct& set, const Rational& m);
/// (x, w) with abs w <= abs x: E*(diag(eQ inv(eI - Q), e)), e > max eig Q.
std::optional<Reverse> nonlinear(const Reverse& set, const Rational& e);
/// (x, w) with abs w <= abs(c x), for a row c: E(diag(P - m c'c, m)), m >= 0 and P - m c'c >= 0.
/// It pays only in the direction of c, where the rule on the whole vector pays in all.
std::optional<Direct> nonlinear(const Direct& set, const Matrix& c, const Rational& m);

}  // namespace ellipsa::domain
