#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace ellipsa::ir {

/// Holds every value of every scalar type exactly.
using Real = long double;
static_assert(std::numeric_limits<Real>::digits >= 64 && std::numeric_limits<Real>::is_iec559);

enum class Scalar : std::uint8_t { Bool, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, Pointer };

constexpr bool is_float(Scalar type) { return type == Scalar::F32 || type == Scalar::F64; }
constexpr bool is_integer(Scalar type) { return type <= Scalar::U64; }
constexpr bool is_signed(Scalar type) {
  return type == Scalar::I8 || type == Scalar::I16 || type == Scalar::I32 || type == Scalar::I64;
}

/// The bytes of a number. A pointer's depend on the target.
constexpr unsigned size_of(Scalar type) {
  switch (type) {
    case Scalar::Bool:
    case Scalar::I8:
    case Scalar::U8: return 1;
    case Scalar::I16:
    case Scalar::U16: return 2;
    case Scalar::I32:
    case Scalar::U32:
    case Scalar::F32: return 4;
    default: return 8;
  }
}

Scalar integer_type(unsigned bytes, bool with_sign);
Real lowest(Scalar type);
Real highest(Scalar type);
std::string_view name_of(Scalar type);

enum class Operator : std::uint8_t {
  // Two operands.
  Add,
  Sub,
  Mul,
  Div,
  Rem,
  And,
  Or,
  Xor,
  Shl,
  Shr,
  Less,
  LessEqual,
  Equal,
  Atan2,
  Pow,
  Fmod,
  Remainder,
  Hypot,
  // One operand.
  Neg,
  Not,
  Convert,
  Reinterpret,
  Floor,
  Ceil,
  Trunc,
  Round,
  Rint,
  Sqrt,
  Cbrt,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Exp,
  Exp2,
  Exp10,
  Expm1,
  Log,
  Log2,
  Log10,
  Log1p,
  Erf,
};

constexpr bool is_unary(Operator op) { return op >= Operator::Neg; }
constexpr bool is_comparison(Operator op) { return op >= Operator::Less && op <= Operator::Equal; }
constexpr bool is_libm(Operator op) {
  return op >= Operator::Floor || (op >= Operator::Atan2 && op <= Operator::Hypot);
}
constexpr bool rounds_to_integer(Operator op) { return op >= Operator::Floor && op <= Operator::Rint; }

std::string_view name_of(Operator op);

/// The operator that libm's double-precision function of this name computes.
std::optional<Operator> libm_operator(std::string_view name);

/// A value of an arithmetic type.
struct Number {
  std::uint64_t bits = 0;  ///< An integer extended to 64 bits, or the encoding of a float's value as a double.
  Scalar type = Scalar::Bool;
  bool rounded = false;  ///< A rounding lies between this value and what the programmer wrote.

  /// Wraps into the type.
  static Number integer(Scalar type, std::uint64_t bits);
  /// Rounds to a floating type. For an integer type the value must fit.
  static Number of(Scalar type, Real value);
  static Number decode(Scalar type, std::uint64_t encoding);

  [[nodiscard]] Real value() const {
    if (is_float(type)) return std::bit_cast<double>(bits);
    return is_signed(type) ? static_cast<Real>(static_cast<std::int64_t>(bits)) : static_cast<Real>(bits);
  }
  [[nodiscard]] std::uint64_t encoding() const;
  bool operator==(const Number&) const = default;
};

/// What the machine computes, unfused. Integers wrap, and an undefined operation gives zero.
Number apply(Operator op, Scalar type, Number a, Number b = {});

/// Whether the mathematical result of an integer operation or conversion lies outside `type`.
bool overflows(Operator op, Scalar type, Number a, Number b = {});

/// A libm function in the precision of Real.
Real libm(Operator op, Real a, Real b = 0);

}  // namespace ellipsa::ir
