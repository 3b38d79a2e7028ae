#include "ellipsa/model/semantics.h"

#include <catch2/catch.hpp>
#include <random>

#include "ellipsa/check/rules.h"

// What the machine computes must lie in what the intervals and the affine rules say.
namespace ellipsa::model {
namespace {

using ir::Number;
using ir::Operator;
using ir::Scalar;

Number sample(Scalar type, std::mt19937_64& random) {
  if (!ir::is_float(type))
    return Number::integer(type, random() % 3 == 0 ? random() % 9 - 2 : random() >> (random() % 64));
  if (random() % 8 == 0) return Number::of(type, static_cast<int>(random() % 7) - 3);
  return Number::of(
      type, std::ldexp(static_cast<Real>(static_cast<std::int64_t>(random())), static_cast<int>(random() % 12) - 70));
}

bool is_defined(const Node& node, Number a, Number b) {
  if (ir::is_float(node.type)) return std::isfinite(apply(node.op, node.type, a, b).value());
  if (node.op == Operator::Shl || node.op == Operator::Shr) return b.bits < std::uint64_t{8} * ir::size_of(node.type);
  return (node.op != Operator::Div && node.op != Operator::Rem) || b.bits != 0;
}

void check_operator(Operator op, Scalar type, Scalar from) {
  INFO(name_of(op) << " to " << name_of(type) << " from " << name_of(from));
  Model model;
  model.nodes.assign(2, {.kind = Node::Kind::Opaque, .type = from});
  Node node{.kind = Node::Kind::Apply, .type = type, .op = op, .wraps = !ir::is_float(type), .operands = {0}};
  if (!is_unary(op)) node.operands.push_back(1);
  std::mt19937_64 random(static_cast<std::uint64_t>(op));
  int failures = 0;
  int trials = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Number x = sample(from, random);
    const Number y = is_unary(op) ? x : sample(from, random);
    if (!is_defined(node, x, y) || (ir::is_float(from) && op == Operator::Convert && overflows(op, type, x))) continue;
    const auto around = [&](Number value) {
      return hull(Interval::point(value.value()),
                  Interval::point(random() % 2 == 0 ? value.value() : sample(from, random).value()));
    };
    Interval a = around(x);
    Interval b = is_unary(op) ? a : around(y);
    const Real value = apply(op, type, x, y).value();
    bool holds = result(node, a, b, Arithmetic::Ieee).contains(value);
    for (const auto& rule : {check::linear_rule(model, node, a, b), check::tangent_rule(model, node, a, b)}) {
      holds =
          holds &&
          (!rule ||
           (rule->p * Interval::point(x.value()) + rule->q * Interval::point(y.value()) + rule->rest).contains(value));
    }
    narrow(node, Interval::point(value), a, b, model);
    holds = holds && a.contains(x.value()) && b.contains(y.value());
    if (!holds && failures++ == 0) UNSCOPED_INFO(x.value() << " and " << y.value() << " give " << value);
    ++trials;
  }
  CHECK(failures == 0);
  CHECK(trials > 10);
}

}  // namespace

TEST_CASE("floating operations", "[model]") {
  const Scalar type = GENERATE(Scalar::F32, Scalar::F64);
  for (int code = 0; code <= static_cast<int>(Operator::Erf); ++code) {
    const auto op = static_cast<Operator>(code);
    if (is_libm(op) || op <= Operator::Div || op == Operator::Neg) check_operator(op, type, type);
    if (is_comparison(op)) check_operator(op, Scalar::Bool, type);
  }
  check_operator(Operator::Convert, Scalar::F32, type);
  check_operator(Operator::Convert, Scalar::I16, type);
}

TEST_CASE("integer operations", "[model]") {
  const Scalar type = GENERATE(Scalar::I8, Scalar::U16, Scalar::I32, Scalar::U32, Scalar::I64, Scalar::U64);
  for (int code = 0; code <= static_cast<int>(Operator::Equal); ++code) {
    const auto op = static_cast<Operator>(code);
    check_operator(op, is_comparison(op) ? Scalar::Bool : type, type);
  }
  check_operator(Operator::Neg, type, type);
  for (const Scalar target : {Scalar::U8, Scalar::I32, Scalar::U64, Scalar::F32})
    check_operator(Operator::Convert, target, type);
}

}  // namespace ellipsa::model
