#pragma once

#include "value.h"

namespace ellipsa::propagate {

/// A variable that other code can reach.
struct Port {
  model::VariableId variable = none;
  ObjectId object = none;
  bool is_whole_object = false;
  bool is_set_explicitly = false;
  bool starts_at_zero = false;
};

/// Marks the outputs, the inputs that the step rewrites, and the inputs that may be gains left at zero.
void find_ports(model::Model& model, const std::vector<Port>& ports);

}  // namespace ellipsa::propagate
