#include "ellipsa/domain/affine.h"

namespace ellipsa::domain {
namespace {

Interval scaled(const Interval& factor, const Interval& value) {
  return factor == Interval::point(1) ? value : factor * value;
}

}  // namespace

Affine combine(const Interval& p, const Affine& a, const Interval& q, const Affine& b) {
  Affine sum{.rest = scaled(p, a.rest) + scaled(q, b.rest)};
  sum.terms.reserve(a.terms.size() + b.terms.size());
  auto i = a.terms.begin();
  auto j = b.terms.begin();
  while (i != a.terms.end() || j != b.terms.end()) {
    const bool in_a = i != a.terms.end() && (j == b.terms.end() || i->symbol <= j->symbol);
    const bool in_b = j != b.terms.end() && (i == a.terms.end() || j->symbol <= i->symbol);
    Affine::Term term =
        in_a ? Affine::Term{i->symbol, scaled(p, i->coefficient)} : Affine::Term{j->symbol, scaled(q, j->coefficient)};
    if (in_a && in_b) term.coefficient = term.coefficient + scaled(q, j->coefficient);
    if (!term.coefficient.is_zero()) sum.terms.push_back(term);
    if (in_a) ++i;
    if (in_b) ++j;
  }
  return sum;
}

}  // namespace ellipsa::domain
