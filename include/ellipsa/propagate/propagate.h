#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ellipsa/base/deadline.h"
#include "ellipsa/model/model.h"
#include "ellipsa/roles/roles.h"

namespace ellipsa::propagate {

struct Declaration {
  std::string name;  ///< A pattern.
  std::optional<model::Interval> range;
};

struct Rate {
  std::string function;
  std::uint32_t period = 1;
};

/// What the user says of the controller. The rest is found.
struct Settings {
  std::vector<std::string> init{};
  std::vector<Rate> steps{};
  std::vector<Declaration> inputs{};
  std::vector<Declaration> parameters{};
  std::vector<Declaration> initials{};
  std::vector<Declaration> limits{};
  std::vector<Declaration> sectors{};
  std::vector<std::string> allowed_wraps{};
  model::Arithmetic arithmetic = model::Arithmetic::Ieee;
  bool requires_ranges = false;
};

struct Propagation {
  model::Model model;
  std::vector<roles::Assignment> locals;  ///< The roles of the variables of the functions that the step runs.
};

/// Runs init, then one step on symbols. The program gains the functions and types that this takes.
/// Throws InputError if there is no entry point or a name matches nothing.
Propagation propagate(ir::Program& program, const Settings& settings, const Deadline& deadline = {});

}  // namespace ellipsa::propagate
