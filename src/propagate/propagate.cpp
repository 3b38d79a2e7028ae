#include "ellipsa/propagate/propagate.h"

#include <fmt/format.h>

#include "cells.h"
#include "ellipsa/base/error.h"
#include "rings.h"
#include "wraps.h"

namespace ellipsa::propagate {
namespace {

using model::Graph;
using model::Variable;

std::string range_text(const Interval& range, Scalar type) {
  const auto text = [&](Real value) {
    if (!ir::is_float(type)) return fmt::format("{:.0f}", value);
    return type == Scalar::F32 ? fmt::format("{}", static_cast<float>(value))
                               : fmt::format("{}", static_cast<double>(value));
  };
  return fmt::format("[{}, {}]", text(range.lo), text(range.hi));
}

/// One line for an array whose elements all have the same range.
void assume_ranges(Machine& machine) {
  const auto array_of = [](const std::string& name) {
    return name.ends_with(']') ? name.substr(0, name.rfind('[')) : name;
  };
  const model::Model& model = machine.graph.model;
  std::map<std::string, std::set<std::string>> texts;
  std::map<std::string, std::set<std::string>> members;
  std::vector<std::pair<std::string, std::string>> lines;
  for (const Variable& variable : model.variables) {
    if (variable.name.empty()) continue;
    std::string text;
    if (variable.kind != Variable::Kind::State && model.nodes[variable.leaf].uses > 0) {
      if (variable.is_guessed && machine.declarations->settings().requires_ranges) {
        throw InputError(
            fmt::format("the input {0} has no range; give it one with --input '{0}=LO:HI'", variable.name));
      }
      text = fmt::format("{}in {}{}", variable.kind == Variable::Kind::Setting ? "is fixed " : "",
                         range_text(variable.range, variable.type),
                         variable.is_guessed ? " (default; set it with --input)" : "");
      lines.emplace_back(variable.name, text);
      texts[array_of(variable.name)].insert(text);
      members[array_of(variable.name)].insert(variable.name);
    }
  }
  std::vector<std::string> ranges;
  for (const auto& [name, text] : lines) {
    const std::string array = array_of(name);
    const std::string line =
        fmt::format("{} {}", texts[array].size() == 1 && members[array].size() > 1 ? array + "[*]" : name, text);
    if (std::ranges::find(ranges, line) == ranges.end()) ranges.push_back(line);
  }
  std::vector<std::string>& assumptions = machine.graph.model.assumptions;
  assumptions.insert(assumptions.begin(), ranges.begin(), ranges.end());
}

void add_limits(Machine& machine) {
  Graph& graph = machine.graph;
  for (model::VariableId id = 0; id < graph.model.variables.size(); ++id) {
    const Variable variable = graph.model.variables[id];
    const Declaration* limit = variable.name.empty() || variable.kind == Variable::Kind::Setting
                                   ? nullptr
                                   : machine.declarations->find(machine.declarations->settings().limits, variable.name);
    if (limit == nullptr || !limit->range) continue;
    graph.where = variable.where;
    const std::string message =
        fmt::format("{} leaves its limit {}", variable.name, range_text(*limit->range, Scalar::F64));
    const bool is_state = variable.kind == Variable::Kind::State;
    const auto as_literal = [&](Real end) {
      return ir::is_float(variable.type) ? ir::Number::of(variable.type, end).value() : end;
    };
    const Interval allowed{as_literal(limit->range->lo), as_literal(limit->range->hi)};
    for (const NodeId value : {is_state                ? variable.initial
                               : variable.next == none ? variable.leaf
                                                       : none,
                               variable.next}) {
      const NodeId leaves = value == none ? Graph::no : graph.outside(value, allowed);
      const NodeId guard = value == variable.next ? graph.both(machine.path.guard(), leaves) : leaves;
      if (guard != Graph::no)
        graph.model.obligations.push_back({Fault::Limit, guard, none, message, variable.where, false, id});
    }
  }
}

void require_matches(Machine& machine) {
  std::vector<std::string> names;
  const Settings& settings = machine.declarations->settings();
  for (const Variable& variable : machine.graph.model.variables) names.push_back(variable.name);
  for (const model::Parameter& parameter : machine.graph.model.parameters) names.push_back(parameter.name);
  for (ObjectId id = 0; id < machine.objects.size(); ++id) {
    if (!machine.objects[id].persists) continue;
    names.push_back(machine.objects[id].name);
    // An input that this step does not read is still a name.
    if (Declarations::concern(settings.inputs, machine.objects[id].name))
      for_each_place(machine, id, [&](const Place& place) { machine.declarations->find(settings.inputs, place.name); });
  }
  machine.declarations->require_matches(names);
}

void require_definitions(Machine& start) {
  for (const Object& object : start.objects) {
    const auto begin = start.read.begin() + static_cast<std::ptrdiff_t>(std::min(object.base, start.read.size()));
    const auto end = start.read.begin() + static_cast<std::ptrdiff_t>(std::min(
                                              object.base + static_cast<Address>(object.size), start.read.size()));
    if (!object.is_undefined || std::find(begin, end, true) == end || start.pinned.contains(object.base)) continue;
    require_definition(object, *start.program);
    start.assume(object.name + " is never defined, and is zero while init runs");
  }
}

Propagation finish(Machine& machine, const EntryPoints& entries) {
  const ir::Program& program = *machine.program;
  model::Model& model = machine.graph.model;
  add_limits(machine);
  for (const ir::FunctionId id : entries.left_out) {
    const ir::Function& rate = program.functions[id];
    model.obligations.push_back({Fault::Unmodelled, Graph::yes, none,
                                 fmt::format("{0} is never run; schedule it with --step {0}/N", rate.name), rate.where,
                                 true});
  }
  for (const Step& step : entries.steps) {
    const ir::Function& rate = program.functions[step.function];
    if (step.period == 0)
      model.obligations.push_back(
          {Fault::Unmodelled, Graph::yes, none,
           fmt::format("nothing says how often {0} runs; schedule each rate, as in --step {0}/10", rate.name),
           rate.where});
  }
  model::count_uses(model);
  std::erase_if(model.obligations, [&](const model::Obligation& each) {
    return each.fault == Fault::Unmodelled && each.subject != none && model.nodes[each.subject].uses == 0 &&
           !machine.used_opaques.contains(each.subject) &&
           std::ranges::none_of(model.variables,
                                [&](const Variable& variable) { return variable.initial == each.subject; });
  });
  settle_wraps(machine);
  require_matches(machine);
  assume_ranges(machine);
  rotate_rings(model);
  Propagation result{std::move(model), {}};
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    if (machine.observed[id].ran)
      std::ranges::move(roles::classify(program.functions[id], machine.observed[id]),
                        std::back_inserter(result.locals));
  }
  return result;
}

Propagation run(Harness& harness, Machine& machine, const EntryPoints& entries) {
  harness.start(machine);
  require_definitions(machine);
  const Machine start = machine;
  Cells cells(start);
  do {
    machine.rewind(start);
    cells.open(machine);
    harness.step(machine);
  } while (cells.correct(machine));
  cells.close(machine);
  return finish(machine, entries);
}

}  // namespace

Propagation propagate(ir::Program& program, const Settings& settings, const Deadline& deadline) {
  constexpr int most_rewirings = 2000;
  const EntryPoints entries = find_entry_points(program, settings);
  Executor executor(program);
  Declarations declarations(settings);
  Wiring wiring;
  std::optional<Propagation> result;
  for (int attempt = 0; !result; ++attempt) {
    Machine machine(program, declarations, deadline);
    Harness harness(program, entries, wiring, executor);
    try {
      if (attempt > most_rewirings) throw Exhausted("the pointers that the caller must wire have no end");
      result = run(harness, machine, entries);
    } catch (const Rewiring& lesson) {
      wiring.learn(lesson);
    } catch (const Exhausted& limit) {
      result.emplace(Graph().model, std::vector<roles::Assignment>{});
      const ir::Location where =
          machine.graph.where.line != 0 ? machine.graph.where : program.functions[entries.steps.front().function].where;
      result->model.obligations.push_back({Fault::Unmodelled, Graph::yes, none, limit.what(), where, true});
    }
  }
  model::Model& model = result->model;
  model.arithmetic = settings.arithmetic;
  model.where = program.functions[entries.steps.front().function].where;
  for (const ir::FunctionId id : entries.init) model.entry_points.push_back(program.functions[id].name);
  for (const auto [id, period] : entries.steps) {
    const std::string name = program.functions[id].name + (period > 1 ? fmt::format("/{}", period) : "");
    model.entry_points.push_back(name == "main" ? "its loop" : name);
  }
  model.assumptions.insert(model.assumptions.end(), program.assumptions.begin(), program.assumptions.end());
  return std::move(*result);
}

}  // namespace ellipsa::propagate
