#pragma once

#include <memory>

#include "ellipsa/ir/flow.h"
#include "machine.h"

namespace ellipsa::propagate {

/// What is worked out once for each function that runs.
struct Plan {
  ir::BlockOrder order;
  roles::Persistence persistence;
  std::vector<std::uint32_t> innermost_loop;  ///< For each position.
  std::vector<bool> is_endless;               ///< For each loop.
};

/// Runs functions on a machine. Calls are inlined, loops unrolled, and both sides of a branch run and then merge.
class Executor {
 public:
  explicit Executor(const ir::Program& program) : program_(&program), plans_(program.functions.size()) {}

  /// Runs a defined function on the machine's path.
  Value call(Machine& machine, ir::FunctionId function, const std::vector<Value>& arguments, int depth = 0);
  /// The same, on the part of the path where `condition` holds.
  Value call_if(Machine& machine, NodeId condition, ir::FunctionId function, const std::vector<Value>& arguments,
                int depth = 0);

  const Plan& plan(ir::FunctionId id);

 private:
  const ir::Program* program_;
  std::vector<std::unique_ptr<Plan>> plans_;
};

}  // namespace ellipsa::propagate
