#include "machine.h"

namespace ellipsa::propagate {

using Kind = Value::Kind;

bool Machine::holds_whole(const Memory& memory, Address address) const {
  Value expected = memory.at(address);
  if (expected.part != 0) return false;
  for (unsigned part = 1; part < program->size_of(expected.type); ++part) {
    expected.part = static_cast<std::uint8_t>(part);
    if (memory.at(address + expected.part) != expected) return false;
  }
  return true;
}

/// The same bytes, as another type of the same size.
Value Machine::reinterpret(const Value& value, Scalar type) {
  if (value.type == type) return value;
  return map(value, always, [&](const Value& each, NodeId when) {
    if (each.kind == Kind::Undefined) return Value::blank(each.kind, type);
    if (each.type == Scalar::Pointer && each.kind != Kind::Absolute)
      return unmodelled(type, "the bits of a pointer are not modelled");
    if (each.is_zero_of_either_sign()) return unmodelled(type, "the sign of this zero is not modelled");
    if (each.kind == Kind::Absolute) return Value::of(ir::Number::decode(type, each.bits));
    if (type == Scalar::Pointer)
      return each.kind == Kind::Number ? Value{.kind = Kind::Absolute, .type = type, .bits = each.number().encoding()}
                                       : Value::blank(Kind::Wild, type);
    return compute(ir::is_float(type) || ir::is_float(each.type) ? Operator::Reinterpret : Operator::Convert, type,
                   each, {}, 0, when);
  });
}

Value Machine::byte_of(Value slot) {
  const unsigned size = program->size_of(slot.type);
  const unsigned shift = 8 * (program->is_big_endian ? size - 1 - slot.part : slot.part);
  const Scalar bits = ir::integer_type(size, false);
  slot.part = 0;
  return map(reinterpret(slot, bits), always, [&](const Value& each, NodeId /*when*/) {
    if (each.kind == Kind::Undefined) return Value{};
    if (each.kind == Kind::Number) return Value::of(ir::Number::integer(Scalar::U8, each.bits >> shift));
    const NodeId shifted = graph.apply(Operator::Shr, bits, each.ref, graph.constant(bits, shift));
    return value_of(
        graph.apply(Operator::Convert, Scalar::U8, shifted, none, static_cast<std::uint32_t>(WrapTag::Meant)));
  });
}

Value Machine::get(const Memory& memory, Address address, Scalar type) {
  const unsigned size = program->size_of(type);
  const Value first = memory.at(address);
  if (program->size_of(first.type) == size && holds_whole(memory, address)) return reinterpret(first, type);
  const Scalar bits = ir::integer_type(size, false);
  Value sum = Value::of(bits, 0);
  for (unsigned i = 0; i < size; ++i) {
    const Value byte = byte_of(memory.at(address + i));
    if (byte.kind == Kind::Undefined) return Value::blank(byte.kind, type);
    const Value shift = Value::of(bits, 8 * (program->is_big_endian ? size - 1 - i : i));
    sum = compute(Operator::Or, bits, sum, compute(Operator::Shl, bits, compute(Operator::Convert, bits, byte), shift));
  }
  return reinterpret(sum, type);
}

void Machine::for_each_difference(const Memory& a, const Memory& b, const std::function<void(Address, Scalar)>& visit) {
  Address done = 0;
  for (Address at = a.next_difference(b, 0, top); at < top; at = a.next_difference(b, done, top)) {
    // The wider of the two values that start here, if the other side's bytes make one value with it or are plain.
    Scalar type = Scalar::U8;
    for (const Memory* side : {&a, &b}) {
      const Value first = side->at(at);
      if (first.kind != Kind::Undefined && holds_whole(*side, at) &&
          (type == Scalar::U8 || program->size_of(first.type) > program->size_of(type)))
        type = first.type;
    }
    const auto is_partly_defined = [&](const Memory& side) {
      unsigned undefined = 0;
      for (unsigned i = 0; i < program->size_of(type); ++i)
        undefined += side.at(at + i).kind == Kind::Undefined ? 1U : 0U;
      return undefined != 0 && undefined != program->size_of(type);
    };
    if (is_partly_defined(a) || is_partly_defined(b)) type = Scalar::U8;
    visit(at, type);
    done = at + program->size_of(type);
  }
}

}  // namespace ellipsa::propagate
