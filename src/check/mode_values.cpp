#include "mode_values.h"

#include "ellipsa/check/evaluate.h"

namespace ellipsa::check {

using ir::Operator;
using model::Node;

void ModeValues::fix(const Clock& clock, Real value) {
  const NodeId leaf = ranges_->model().variables[clock.state].leaf;
  if (clock.modulus == 0)
    fix(leaf, value);
  else
    residues_[leaf] = {static_cast<std::uint64_t>(value), clock.modulus};
}

// Sums, products, masks and conversions respect a modulus that divides the period of their type.
std::optional<std::uint64_t> ModeValues::residue(NodeId id, std::uint64_t modulus, int depth) {
  const Node& node = ranges_->node(id);
  if (!std::has_single_bit(modulus) || !ir::is_integer(node.type) || node.type == ir::Scalar::Bool || depth < 0)
    return std::nullopt;
  if (static_cast<Real>(modulus) > ir::highest(node.type) - ir::lowest(node.type) + 1) return std::nullopt;
  if (const auto known = residues_.find(id); known != residues_.end() && known->second.second >= modulus)
    return known->second.first % modulus;
  if (const Interval value = range(id, depth - 1); value.is_point() && value.magnitude() < 0x1p63L)
    return ir::Number::of(ir::Scalar::I64, value.lo).bits % modulus;
  if (node.chooses()) {
    const Interval selector = range(node.operands[0], depth - 1);
    return selector.is_point() ? residue(node.chosen(selector.lo), modulus, depth - 1) : std::nullopt;
  }
  if (!node.is(Operator::Add) && !node.is(Operator::Sub) && !node.is(Operator::Mul) && !node.is(Operator::And) &&
      !node.is(Operator::Convert))
    return std::nullopt;
  const auto a = residue(node.operands.front(), modulus, depth - 4);
  const auto b = a && node.operands.size() == 2 ? residue(node.operands.back(), modulus, depth - 4) : a;
  if (!a || !b) return std::nullopt;
  return ir::apply(node.op, ir::Scalar::U64, {*a, ir::Scalar::U64}, {*b, ir::Scalar::U64}).bits % modulus;
}

Interval ModeValues::range(NodeId id, int depth) {
  const Interval& whole = (*ranges_)[id];
  if (whole.is_point() || (fixed_.empty() && residues_.empty())) return whole;
  if (const auto known = fixed_.find(id); known != fixed_.end()) return known->second;
  if (const auto known = derived_.find(id); known != derived_.end()) return known->second;
  const Node& node = ranges_->node(id);
  if (depth <= 0 || node.operands.empty() || node.is_fixed) return whole;
  const int deeper = depth - (ir::is_float(node.type) ? 4 : 1);
  Interval value = evaluate(ranges_->model(), node, [&](std::size_t i) { return range(node.operands[i], deeper); });
  const bool masks = node.is(Operator::And) || (node.is(Operator::Rem) && !ir::is_signed(node.type));
  if (const Interval by = masks ? (*ranges_)[node.operands[1]] : Interval::all();
      by.is_point() && by.lo > 0 && by.lo < 0x1p32L) {
    const auto size = static_cast<std::uint64_t>(by.lo);
    const std::optional<std::uint64_t> low =
        residue(node.operands[0], node.is(Operator::And) ? std::bit_ceil(size + 1) : size, deeper);
    if (low) value = Interval::point(static_cast<Real>(node.is(Operator::And) ? *low & size : *low));
  }
  return derived_[id] = meet(value, whole).is_empty() ? value : meet(value, whole);
}

std::optional<Real> ModeValues::reading(const Clock& clock, NodeId id) {
  if (clock.modulus == 0) return range(id).is_point() ? std::optional(range(id).lo) : std::nullopt;
  const std::optional<std::uint64_t> low = residue(id, clock.modulus, 24);
  return low ? std::optional(static_cast<Real>(*low)) : std::nullopt;
}

}  // namespace ellipsa::check
