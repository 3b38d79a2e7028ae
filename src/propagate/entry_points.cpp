#include "entry_points.h"

#include <fmt/format.h>

#include <map>

#include "ellipsa/base/error.h"
#include "ellipsa/base/names.h"
#include "ellipsa/ir/flow.h"

namespace ellipsa::propagate {
namespace {

using ir::FunctionId;
using ir::none;

FunctionId find(const ir::Program& program, const std::string& name) {
  FunctionId found = none;
  for (FunctionId id = 0; id < program.functions.size(); ++id) {
    const ir::Function& function = program.functions[id];
    if (function.name == name && function.is_defined() && (found == none || function.is_external)) found = id;
  }
  return found;
}

FunctionId require(const ir::Program& program, const std::string& name, std::string_view option) {
  if (const FunctionId id = find(program, name); id != none) return id;
  std::vector<std::string> names;
  for (const ir::Function& function : program.functions) {
    if (function.is_defined()) names.push_back(function.name);
  }
  throw InputError(fmt::format("{} {}: these files define no such function{}", option, name, suggestion(name, names)));
}

/// One controller's functions, by the names that generators give them.
struct Candidate {
  FunctionId init = none;
  std::vector<Step> steps;
};

std::map<std::string, Candidate> candidates(const ir::Program& program) {
  std::map<std::string, Candidate> found;
  for (FunctionId id = 0; id < program.functions.size(); ++id) {
    const std::string& name = program.functions[id].name;
    if (!program.functions[id].is_defined()) continue;
    const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    const std::string model = name.substr(0, name.rfind('_'));
    if (name == "step") {
      found[""] = {find(program, "init") != none ? find(program, "init") : find(program, "initialize"), {{id}}};
    } else if (stem.ends_with("_step")) {
      Candidate& candidate = found[model];
      candidate.init = find(program, model + "_initialize") != none ? find(program, model + "_initialize")
                                                                    : find(program, model + "_init");
      const bool is_base = stem == name || name == stem + "0";
      candidate.steps.insert(is_base ? candidate.steps.begin() : candidate.steps.end(), {id, is_base ? 1U : 0U});
    } else if (name.ends_with("_output") && find(program, model + "_update") != none &&
               find(program, model + "_step") == none) {
      found[model] = {find(program, model + "_initialize"), {{id}, {find(program, model + "_update")}}};
    } else if (name.starts_with("compute") && find(program, "init" + name.substr(7)) != none) {
      found[name.substr(7)] = {find(program, "init" + name.substr(7)), {{id}}};
    }
  }
  // What another step calls is a part of that one: a referenced model, or a rate behind its own scheduler.
  std::vector<FunctionId> steps;
  for (const auto& [model, candidate] : found) {
    for (const Step& step : candidate.steps) steps.push_back(step.function);
  }
  for (const FunctionId caller : steps) {
    const std::vector<bool> called = ir::functions_reached(program, {caller});
    for (auto& [model, candidate] : found) {
      std::erase_if(candidate.steps, [&](const Step& step) {
        return step.function != caller && called[step.function] &&
               !ir::functions_reached(program, {step.function})[caller];
      });
    }
  }
  std::erase_if(found, [](const auto& entry) { return entry.second.steps.empty(); });
  return found;
}

EntryPoints from_settings(const ir::Program& program, const Settings& settings,
                          const std::map<std::string, Candidate>& found) {
  EntryPoints entries;
  std::vector<FunctionId> roots;
  for (const Rate& rate : settings.steps) {
    roots.push_back(require(program, rate.function, "--step"));
    entries.steps.push_back({roots.back(), rate.period});
  }
  const std::vector<bool> called = ir::functions_reached(program, roots);
  for (const auto& [model, candidate] : found) {
    if (std::ranges::none_of(candidate.steps, [&](const Step& step) { return called[step.function]; })) continue;
    if (candidate.init != none) entries.init.push_back(candidate.init);
    for (const Step& step : candidate.steps) {
      if (!called[step.function]) entries.left_out.push_back(step.function);
    }
  }
  const std::string& first = settings.steps.front().function;
  for (std::size_t end = first.size(); entries.init.empty() && end != std::string::npos && end > 0;
       end = first.rfind('_', end - 1)) {
    if (const FunctionId id = find(program, first.substr(0, end) + "_initialize"); id != none)
      entries.init.push_back(id);
  }
  if (entries.init.empty() && find(program, "init") != none && !called[find(program, "init")])
    entries.init.push_back(find(program, "init"));
  return entries;
}

EntryPoints from_names(ir::Program& program, const std::map<std::string, Candidate>& found) {
  if (const FunctionId main = find(program, "main"); main != none) {
    if (auto entries =
            split_main(program, main, found.size() == 1 ? found.begin()->second.steps.front().function : none))
      return *entries;
  }
  if (found.empty())
    throw InputError(
        "no entry point: there is no endless loop in main, no `step` and no `MODEL_step`; name the step with --step");
  if (found.size() > 1) {
    std::vector<std::string> names;
    names.reserve(found.size());
    for (const auto& [model, candidate] : found)
      names.push_back(program.functions[candidate.steps.front().function].name);
    throw InputError(
        fmt::format("there are several controllers here ({}); pick one with --step", fmt::join(names, ", ")));
  }
  const Candidate& only = found.begin()->second;
  EntryPoints entries{.init = {}, .steps = only.steps, .left_out = {}};
  if (entries.steps.size() == 1) entries.steps.front().period = 1;
  const FunctionId init = only.init != none ? only.init : find(program, "init");
  if (init != none) entries.init.push_back(init);
  return entries;
}

}  // namespace

EntryPoints find_entry_points(ir::Program& program, const Settings& settings) {
  const std::map<std::string, Candidate> found = candidates(program);
  EntryPoints entries = settings.steps.empty() ? from_names(program, found) : from_settings(program, settings, found);
  if (!settings.init.empty())
    std::erase_if(entries.init, [&](FunctionId id) { return program.functions[id].name != "main"; });
  for (std::size_t i = 0; i < settings.init.size(); ++i) {
    entries.init.insert(entries.init.begin() + static_cast<std::ptrdiff_t>(i),
                        require(program, settings.init[i], "--init"));
  }
  return entries;
}

}  // namespace ellipsa::propagate
