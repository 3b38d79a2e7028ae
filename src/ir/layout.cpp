#include "ellipsa/ir/layout.h"

#include <fmt/format.h>

namespace ellipsa::ir {

Leaf leaf_at(const Program& program, TypeId type, std::int64_t offset, std::optional<Scalar> wanted) {
  const Type& layout = program.types[type];
  const auto inside = [&](TypeId part, std::int64_t start, const std::string& step) {
    Leaf leaf = leaf_at(program, part, offset - start, wanted);
    leaf.offset += start;
    leaf.member_begin += start;
    leaf.member_end += start;
    leaf.path.insert(0, step);
    return leaf;
  };
  if (layout.kind == Type::Kind::Scalar) return {0, layout.scalar, type, "", 0, layout.size};
  if (layout.kind == Type::Kind::Array && program.types[layout.element].size > 0) {
    const std::int64_t stride = program.types[layout.element].size;
    Leaf leaf = inside(layout.element, offset / stride * stride, fmt::format("[{}]", offset / stride));
    if (leaf.member_end - leaf.member_begin == stride) {
      leaf.member_begin = 0;
      leaf.member_end = layout.size;
    }
    return leaf;
  }
  std::optional<Leaf> found;
  for (const Member& member : layout.members) {
    if (offset < member.offset || offset >= member.offset + program.types[member.type].size) continue;
    Leaf leaf = inside(member.type, member.offset, member.name.empty() ? "" : "." + member.name);
    leaf.is_volatile = leaf.is_volatile || member.is_volatile;
    if (leaf.type != none && leaf.scalar == wanted) return leaf;
    if (!found || found->type == none) found = std::move(leaf);
  }
  return found ? *found : Leaf{offset, Scalar::U8, none, fmt::format(".<byte {}>", offset), offset, offset + 1};
}

TypeId add_array_type(Program& program, TypeId element, std::int64_t length) {
  Type array{.kind = Type::Kind::Array,
             .size = program.types[element].size * length,
             .element = element,
             .spelling = fmt::format("{}[{}]", program.types[element].spelling, length)};
  program.types.push_back(std::move(array));
  return static_cast<TypeId>(program.types.size() - 1);
}

}  // namespace ellipsa::ir
