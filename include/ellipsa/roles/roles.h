#pragma once

#include <string>
#include <vector>

#include "ellipsa/base/digraph.h"
#include "ellipsa/ir/program.h"

namespace ellipsa::roles {

enum class Role : std::uint8_t { State, Index, Parameter };

std::string_view name_of(Role role);

/// A function's registers, split into persistence ranges: the connected pieces of the CFG on which a variable is
/// live, across its own redefinitions. One `i` reused for two jobs is two ranges. A temporary is one range.
struct Persistence {
  struct Range {
    ir::Register home = ir::none;
    ir::BlockId block = ir::none;  ///< Where it is first assigned.
    ir::Location where{};
    ir::Location subscript{};  ///< A subscript that it goes into, if there is one.
    bool is_used_directly = false;
  };
  std::vector<Range> ranges;
  Digraph data;                                      ///< From each range to those that are assigned to it.
  std::vector<std::vector<ir::Register>> live;       ///< At the start of each block.
  std::vector<std::vector<ir::Register>> indices;    ///< Those of `live` whose range is an index.
  std::vector<std::vector<std::uint32_t>> assigned;  ///< The ranges that each block assigns.
  std::vector<std::uint32_t> tested;                 ///< The range that each block branches on, or none.
};

Persistence find_persistence(const ir::Function& function);

/// What running the step showed of a function's memory, which the CFG alone does not tell.
struct Observed {
  bool ran = false;
  std::vector<bool> varying_registers{};  ///< Loads, results of calls and arguments that depend on state or input.
  std::vector<bool> varying_locals{};     ///< Locals in memory that are given such a value.
};

struct Assignment {
  std::string name;
  Role role = Role::Parameter;
  std::string reason;
  ir::Location where;
};

/// The role of each persistence range of a function's own variables.
std::vector<Assignment> classify(const ir::Function& function, const Observed& observed);

}  // namespace ellipsa::roles
