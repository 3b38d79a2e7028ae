#pragma once

#include "machine.h"

namespace ellipsa::propagate {

/// Calls a function that has no body: one of the C library, or else one of which nothing is known.
Value call_library(Machine& machine, const ir::Function& callee, const ir::Instruction& call,
                   const std::vector<Value>& arguments);

/// libm, abs and the classification macros. Nothing if the name is none of those.
std::optional<Value> call_math(Machine& machine, std::string_view name, Scalar type,
                               const std::vector<Value>& arguments);

}  // namespace ellipsa::propagate
