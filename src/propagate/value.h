#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "ellipsa/model/model.h"

namespace ellipsa::propagate {

using ir::none;
using ir::Operator;
using ir::Scalar;
using model::Fault;
using model::Interval;
using model::NodeId;
using model::Real;

using ObjectId = std::uint32_t;
using Address = std::size_t;

/// What a register holds, or a byte of memory is a part of.
struct Value {
  enum class Kind : std::uint8_t {
    Undefined,  ///< never initialised
    Nothing,    ///< the result of a fault: the run does not get here
    Number,     ///< `bits`
    Node,       ///< node `ref`
    Pointer,    ///< byte `bits` of the object of extent `ref`
    Function,   ///< function `ref`
    Absolute,   ///< the address `bits`; if that came from a null in memory, `ref` is its place plus one
    Wild,       ///< a pointer that is not modelled
    Choice,     ///< choice `ref`
  };
  Kind kind = Kind::Undefined;
  Scalar type = Scalar::U8;
  bool rounded = false;
  std::uint8_t part = 0;  ///< In memory, which of its bytes this is.
  std::uint32_t ref = 0;
  std::uint64_t bits = 0;

  static Value of(ir::Number number) { return {Kind::Number, number.type, number.rounded, 0, 0, number.bits}; }
  static Value of(Scalar type, Real value) { return of(ir::Number::of(type, value)); }
  static Value blank(Kind kind, Scalar type) { return {kind, type}; }

  [[nodiscard]] ir::Number number() const { return {bits, type, rounded}; }
  [[nodiscard]] std::int64_t offset() const { return static_cast<std::int64_t>(bits); }
  [[nodiscard]] bool is_zero_of_either_sign() const {
    return kind == Kind::Number && rounded && ir::is_float(type) && number().value() == 0;
  }
  /// A value that no node can stand for.
  [[nodiscard]] bool is_special() const {
    return kind == Kind::Undefined || (kind == Kind::Number && !std::isfinite(number().value()));
  }
  bool operator==(const Value&) const = default;
};

/// alternatives[selector - first]. Between numbers it always has the form {the rest, one special value}.
struct Choice {
  NodeId selector = none;
  std::int64_t first = 0;
  std::vector<Value> alternatives;
};

struct Object {
  std::string name;
  ir::TypeId type = none;
  std::int64_t size = 0;
  ir::Location where{};
  Address base = 0;
  std::uint32_t whole = 0;  ///< Its extent.
  bool persists = true;     ///< It outlives a step.
  bool is_alive = true;
  bool is_const = false;
  bool is_volatile = false;
  bool is_open = false;     ///< Other code could write it.
  bool is_pointee = false;  ///< Made for a pointer from outside: an array, as long as the code shows it to be.
  bool is_elastic = false;  ///< A pointee of which no length is declared.
  bool is_undefined = false;
  bool has_initializer = false;
  ir::FunctionId function = none;
  std::uint32_t local = none;
};

/// The bytes of an object that a pointer may reach: an array member, or all.
struct Extent {
  ObjectId object = none;
  std::int64_t begin = 0;
  std::int64_t end = 0;
  auto operator<=>(const Extent&) const = default;
};

}  // namespace ellipsa::propagate
