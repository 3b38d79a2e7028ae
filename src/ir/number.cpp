#include "ellipsa/ir/number.h"

#include <array>
#include <cmath>

namespace ellipsa::ir {
namespace {

constexpr auto operator_names = std::to_array<std::string_view>(
    {"add",     "sub",         "mul",   "div",   "rem",   "and",   "or",        "xor",   "shl",   "shr",
     "less",    "less_equal",  "equal", "atan2", "pow",   "fmod",  "remainder", "hypot", "neg",   "not",
     "convert", "reinterpret", "floor", "ceil",  "trunc", "round", "rint",      "sqrt",  "cbrt",  "sin",
     "cos",     "tan",         "asin",  "acos",  "atan",  "sinh",  "cosh",      "tanh",  "asinh", "acosh",
     "atanh",   "exp",         "exp2",  "exp10", "expm1", "log",   "log2",      "log10", "log1p", "erf"});
static_assert(operator_names.size() == static_cast<std::size_t>(Operator::Erf) + 1);

template <typename Float>
Float float_result(Operator op, Float a, Float b) {
  switch (op) {
    case Operator::Add: return a + b;
    case Operator::Sub: return a - b;
    case Operator::Mul: return a * b;
    case Operator::Div: return a / b;
    case Operator::Neg: return -a;
    case Operator::Atan2: return std::atan2(a, b);
    case Operator::Pow: return std::pow(a, b);
    case Operator::Fmod: return std::fmod(a, b);
    case Operator::Remainder: return std::remainder(a, b);
    case Operator::Hypot: return std::hypot(a, b);
    case Operator::Floor: return std::floor(a);
    case Operator::Ceil: return std::ceil(a);
    case Operator::Trunc: return std::trunc(a);
    case Operator::Round: return std::round(a);
    case Operator::Rint: return std::rint(a);
    case Operator::Sqrt: return std::sqrt(a);
    case Operator::Cbrt: return std::cbrt(a);
    case Operator::Sin: return std::sin(a);
    case Operator::Cos: return std::cos(a);
    case Operator::Tan: return std::tan(a);
    case Operator::Asin: return std::asin(a);
    case Operator::Acos: return std::acos(a);
    case Operator::Atan: return std::atan(a);
    case Operator::Sinh: return std::sinh(a);
    case Operator::Cosh: return std::cosh(a);
    case Operator::Tanh: return std::tanh(a);
    case Operator::Asinh: return std::asinh(a);
    case Operator::Acosh: return std::acosh(a);
    case Operator::Atanh: return std::atanh(a);
    case Operator::Exp: return std::exp(a);
    case Operator::Exp2: return std::exp2(a);
    case Operator::Exp10: return std::pow(Float{10}, a);
    case Operator::Expm1: return std::expm1(a);
    case Operator::Log: return std::log(a);
    case Operator::Log2: return std::log2(a);
    case Operator::Log10: return std::log10(a);
    case Operator::Log1p: return std::log1p(a);
    case Operator::Erf: return std::erf(a);
    default: return 0;
  }
}

std::uint64_t integer_result(Operator op, Scalar type, std::uint64_t a, std::uint64_t b) {
  const auto signed_a = static_cast<std::int64_t>(a);
  const auto signed_b = static_cast<std::int64_t>(b);
  switch (op) {
    case Operator::Add: return a + b;
    case Operator::Sub: return a - b;
    case Operator::Mul: return a * b;
    case Operator::Neg: return 0 - a;
    case Operator::Not: return a == 0 ? 1 : 0;
    case Operator::And: return a & b;
    case Operator::Or: return a | b;
    case Operator::Xor: return a ^ b;
    case Operator::Shl: return b < 64 ? a << b : 0;
    case Operator::Shr:
      if (b >= 64) return 0;
      return is_signed(type) ? static_cast<std::uint64_t>(signed_a >> b) : a >> b;
    case Operator::Div:
      if (b == 0) return 0;
      if (!is_signed(type)) return a / b;
      return signed_b == -1 ? 0 - a : static_cast<std::uint64_t>(signed_a / signed_b);
    case Operator::Rem:
      if (b == 0) return 0;
      if (!is_signed(type)) return a % b;
      return signed_b == -1 ? 0 : static_cast<std::uint64_t>(signed_a % signed_b);
    default: return 0;
  }
}

Number convert(Scalar type, Number a) {
  if (type == Scalar::Bool) return Number::integer(type, a.value() != 0 ? 1 : 0);
  if (is_float(type)) {
    Number result = Number::of(type, a.value());
    result.rounded = a.rounded || result.value() != a.value();
    return result;
  }
  if (is_integer(a.type)) return Number::integer(type, a.bits);
  return Number::of(type, overflows(Operator::Convert, type, a) ? 0 : std::trunc(a.value()));
}

}  // namespace

Scalar integer_type(unsigned bytes, bool with_sign) {
  if (bytes == 1) return with_sign ? Scalar::I8 : Scalar::U8;
  if (bytes == 2) return with_sign ? Scalar::I16 : Scalar::U16;
  if (bytes <= 4) return with_sign ? Scalar::I32 : Scalar::U32;
  return with_sign ? Scalar::I64 : Scalar::U64;
}

Real highest(Scalar type) {
  if (type == Scalar::Bool) return 1;
  if (type == Scalar::F32) return std::numeric_limits<float>::max();
  if (type == Scalar::F64) return std::numeric_limits<double>::max();
  return static_cast<Real>(~std::uint64_t{0} >> (64 - 8 * size_of(type) + (is_signed(type) ? 1 : 0)));
}

Real lowest(Scalar type) {
  if (is_float(type)) return -highest(type);
  return is_signed(type) ? -highest(type) - 1 : 0;
}

std::string_view name_of(Scalar type) {
  constexpr auto names = std::to_array<std::string_view>(
      {"bool", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float", "double", "pointer"});
  return names.at(static_cast<std::size_t>(type));
}

std::string_view name_of(Operator op) { return operator_names.at(static_cast<std::size_t>(op)); }

std::optional<Operator> libm_operator(std::string_view name) {
  if (name == "nearbyint") return Operator::Rint;
  for (std::size_t i = 0; i < operator_names.size(); ++i) {
    const auto op = static_cast<Operator>(i);
    if (is_libm(op) && operator_names.at(i) == name) return op;
  }
  return std::nullopt;
}

Number Number::integer(Scalar type, std::uint64_t bits) {
  if (type == Scalar::Bool) return {bits != 0 ? 1U : 0U, type};
  const unsigned spare = 64 - 8 * size_of(type);
  const std::uint64_t high = bits << spare;
  return {is_signed(type) ? static_cast<std::uint64_t>(static_cast<std::int64_t>(high) >> spare) : high >> spare, type};
}

Number Number::of(Scalar type, Real value) {
  if (type == Scalar::F32) return {std::bit_cast<std::uint64_t>(static_cast<double>(static_cast<float>(value))), type};
  if (type == Scalar::F64) return {std::bit_cast<std::uint64_t>(static_cast<double>(value)), type};
  return integer(type, value < 0 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(value))
                                 : static_cast<std::uint64_t>(value));
}

Number Number::decode(Scalar type, std::uint64_t encoding) {
  if (type == Scalar::F32) return of(type, std::bit_cast<float>(static_cast<std::uint32_t>(encoding)));
  return type == Scalar::F64 ? Number{encoding, type} : integer(type, encoding);
}

std::uint64_t Number::encoding() const {
  if (type == Scalar::F32) return std::bit_cast<std::uint32_t>(static_cast<float>(std::bit_cast<double>(bits)));
  return bits & (~std::uint64_t{0} >> (64 - 8 * size_of(type)));
}

Number apply(Operator op, Scalar type, Number a, Number b) {
  switch (op) {
    case Operator::Convert: return convert(type, a);
    case Operator::Reinterpret: return Number::decode(type, a.encoding());
    case Operator::Less: return {a.value() < b.value() ? 1U : 0U, Scalar::Bool};
    case Operator::LessEqual: return {a.value() <= b.value() ? 1U : 0U, Scalar::Bool};
    case Operator::Equal: return {a.value() == b.value() ? 1U : 0U, Scalar::Bool};
    default: break;
  }
  if (!is_float(type)) return Number::integer(type, integer_result(op, type, a.bits, b.bits));
  const auto x = std::bit_cast<double>(a.bits);
  const auto y = std::bit_cast<double>(b.bits);
  const double result = type == Scalar::F64
                            ? float_result(op, x, y)
                            : static_cast<double>(float_result(op, static_cast<float>(x), static_cast<float>(y)));
  return {std::bit_cast<std::uint64_t>(result), type, a.rounded || b.rounded};
}

bool overflows(Operator op, Scalar type, Number a, Number b) {
  // A result that Real rounds is at least 2^64 in size and stays so: outside every type.
  Real exact = 0;
  switch (op) {
    case Operator::Add:
    case Operator::Sub:
    case Operator::Mul:
    case Operator::Neg: exact = float_result(op, a.value(), b.value()); break;
    case Operator::Div: exact = b.value() == -1 ? -a.value() : 0; break;
    case Operator::Shl: exact = b.bits < 64 ? std::ldexp(a.value(), static_cast<int>(b.bits)) : 0; break;
    case Operator::Convert: exact = is_float(a.type) ? std::trunc(a.value()) : a.value(); break;
    default: break;
  }
  return std::isnan(exact) || exact < lowest(type) || exact > highest(type);
}

Real libm(Operator op, Real a, Real b) { return float_result(op, a, b); }

}  // namespace ellipsa::ir
