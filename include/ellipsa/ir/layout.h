#pragma once

#include <optional>
#include <string>

#include "ellipsa/ir/program.h"

namespace ellipsa::ir {

/// One scalar inside an object. A byte that belongs to no scalar, padding for one, is a leaf of its own.
struct Leaf {
  std::int64_t offset = 0;
  Scalar scalar = Scalar::U8;
  TypeId type = none;  ///< Absent for a byte that belongs to no scalar.
  std::string path{};  ///< What follows the object's name: `.x[1]`.
  /// The bytes of the innermost member that holds it, an array of scalars being one member.
  std::int64_t member_begin = 0;
  std::int64_t member_end = 0;
  bool is_volatile = false;  ///< It is in a volatile member.
};

/// The leaf of `type` that holds the byte at `offset`. In a union, a member of type `wanted` is preferred.
Leaf leaf_at(const Program& program, TypeId type, std::int64_t offset, std::optional<Scalar> wanted = std::nullopt);

/// The type of an array of `length` elements, added to the program.
TypeId add_array_type(Program& program, TypeId element, std::int64_t length);

}  // namespace ellipsa::ir
