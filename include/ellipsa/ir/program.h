#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "ellipsa/ir/number.h"

namespace ellipsa::ir {

using TypeId = std::uint32_t;
using Register = std::uint32_t;
using BlockId = std::uint32_t;
using FunctionId = std::uint32_t;
using GlobalId = std::uint32_t;

/// The absence of any of the above.
constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

/// A place in Program::files. Line 0 is nowhere.
struct Location {
  std::uint32_t file = 0;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  auto operator<=>(const Location&) const = default;
};

struct Member {
  std::string name;
  std::int64_t offset = 0;
  TypeId type = none;
  bool is_volatile = false;
};

/// The layout of data. Types name cells and give objects to pointers; instructions need only scalars.
struct Type {
  enum class Kind : std::uint8_t { Opaque, Scalar, Array, Struct, Union };
  Kind kind = Kind::Opaque;
  Scalar scalar = Scalar::U8;
  std::int64_t size = 0;
  TypeId element = none;  ///< Of an array, or what a pointer points to.
  std::vector<Member> members{};
  std::vector<std::int64_t> enumerators{};
  std::string spelling{};  ///< Equal for the same type in different files.
};

enum class Opcode : std::uint8_t {
  Constant,     ///< result = number; for a pointer, that address
  Copy,         ///< result = operand, which must be initialised
  Declare,      ///< result, or else the local `symbol`, starts its life uninitialised
  Apply,        ///< result = op(operands); on pointers, a comparison or a difference in bytes
  Global,       ///< result = the address of global `symbol`
  Local,        ///< result = the address of local `symbol`
  Function,     ///< result = the address of function `symbol`
  Offset,       ///< result = operand + `bytes`; if `count` > 0, an array of that many bytes starts there
  Index,        ///< result = operands[0] + operands[1] * `bytes`; if `count` > 0, the subscript is below it
  Load,         ///< result = *operand
  Store,        ///< *operands[0] = operands[1]
  CopyBytes,    ///< copies `bytes` from operands[1] to operands[0]
  ZeroBytes,    ///< clears `bytes` at the operand
  Call,         ///< result = operands[0](the others)
  Unsupported,  ///< result = what `text` describes; with no result, it may do anything
};

struct Instruction {
  Opcode opcode = Opcode::Unsupported;
  Scalar type = Scalar::Bool;  ///< Of the result.
  Register result = none;
  std::vector<Register> operands{};
  Operator op = Operator::Add;
  Number number{};
  std::uint32_t symbol = none;  ///< For a call, the type that the code takes its result to point to.
  std::int64_t bytes = 0;
  std::int64_t count = 0;
  bool is_volatile = false;
  bool only_moves = false;      ///< A load or store that the source does not have, so the value may be uninitialised.
  bool is_unsequenced = false;  ///< A call that C may run before or after another part of its expression.
  bool is_partial = false;      ///< A load of a byte for some of its bits. The others may be uninitialised.
  std::uint8_t product_operands = 0;  ///< Bit i: the source has a product as operand i, which a compiler may fuse.
  std::vector<bool> writable{};       ///< For each argument of a call, whether it points to non-const data.
  std::string text{};                 ///< For an Apply, what to call its overflow, if not the usual.
  Location where{};
};

struct Exit {
  enum class Kind : std::uint8_t {
    Jump,    ///< to targets[0]
    Branch,  ///< to targets[0] if `value`, else to targets[1]
    Return,  ///< with `value`, if any
    Halt,    ///< the program ends
  };
  Kind kind = Kind::Return;
  Register value = none;
  std::array<BlockId, 2> targets{none, none};
  Location where{};

  [[nodiscard]] std::vector<BlockId> successors() const {
    if (kind == Kind::Jump) return {targets[0]};
    if (kind == Kind::Branch) return {targets[0], targets[1]};
    return {};
  }
};

struct Block {
  std::vector<Instruction> instructions;
  Exit exit;
};

/// A variable of a function. A scalar whose address is never taken lives in a register, any other in memory.
struct Local {
  std::string name;
  TypeId type = none;
  Register home = none;
  Location where{};
};

/// An aggregate is passed as a pointer to a copy, and returned through a first parameter named `return`.
struct Parameter {
  std::string name;
  TypeId type = none;
  Register value = none;
  std::int64_t declared_length = 0;  ///< The 3 of `double u[3]`.
  Location where{};
};

struct Function {
  std::string name;
  bool is_external = false;  ///< Other files can call it.
  bool never_returns = false;
  TypeId result = none;
  std::vector<Parameter> parameters{};
  std::vector<Local> locals{};
  std::vector<Scalar> registers{};
  std::vector<Block> blocks{};  ///< The first is the entry. There is none if the function is only declared.
  Location where{};

  [[nodiscard]] bool is_defined() const { return !blocks.empty(); }
};

struct Global {
  std::string name;  ///< `f::x` for a static local; empty for a literal.
  TypeId type = none;
  bool is_external = false;
  bool is_defined = false;
  bool is_const = false;
  bool is_volatile = false;
  bool has_initializer = false;
  bool is_automatic = false;  ///< A local of `main` that outlives the passes of its loop. It starts uninitialised.
  Location where{};
};

struct SourceFile {
  std::string path;
  std::string text;
};

/// All the files of one controller, linked.
struct Program {
  std::vector<SourceFile> files;
  std::vector<Type> types;
  std::vector<Global> globals;
  std::vector<Function> functions;
  std::vector<FunctionId> initializers;  ///< They store the globals' initial values over zeros.
  unsigned pointer_size = 8;
  bool is_big_endian = false;
  std::vector<std::string> assumptions;

  [[nodiscard]] unsigned size_of(Scalar type) const {
    return type == Scalar::Pointer ? pointer_size : ir::size_of(type);
  }
};

/// The function as text, one instruction a line.
std::string print(const Program& program, const Function& function);

}  // namespace ellipsa::ir
