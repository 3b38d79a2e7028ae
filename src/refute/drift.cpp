#include "ellipsa/check/cases.h"
#include "ellipsa/model/semantics.h"
#include "task.h"

namespace ellipsa::refute {
namespace {

using domain::infinity;
using model::Node;

/// The states behind a variable, as intervals that hold the run under one constant stimulus.
class Tube {
 public:
  Tube(const Task& task, const model::Model& model, const std::vector<bool>& cone, const Stimulus& held);

  /// Moves on one step. False if the program may end, or the intervals have become too wide to be of use.
  bool advance();
  /// Bounds what the variable gains in any later step.
  std::optional<Interval> later_gain(VariableId variable) const;

 private:
  void sweep();
  [[nodiscard]] Interval next_of(VariableId state, NodeId less = none) const;
  [[nodiscard]] Interval clipped(VariableId state, const Interval& range) const { return ir::is_float(model_->variables[state].type) ? range : meet(range, model_->variables[state].range); }
  Interval& box(VariableId state) { return ranges_[model_->variables[state].leaf]; }

  const model::Model* model_;
  check::Ranges ranges_;
  std::vector<NodeId> computed_;
  std::vector<VariableId> states_;
};

Tube::Tube(const Task& task, const model::Model& model, const std::vector<bool>& cone, const Stimulus& held) : model_(&model), ranges_(model) {
  for (NodeId id = 0; id < cone.size(); ++id) {
    const Node& node = model.nodes[id];
    if (!cone[id]) continue;
    ranges_[id] = ranges_.natural(id);
    if (const std::optional<Real> value = node.is_fixed ? task.constants.value(id) : std::nullopt) ranges_[id] = Interval::point(*value);
    else if (model.is_state(id)) states_.push_back(node.index);
    else if (node.kind == Node::Kind::Variable) ranges_[id] = Interval::point(held[node.index].at(0));
    else computed_.push_back(id);
  }
  for (const VariableId state : states_) box(state) = ranges_[model.variables[state].initial];
  sweep();
}

void Tube::sweep() {
  for (const NodeId id : computed_) ranges_[id] = ranges_.natural(id);
}

Interval Tube::next_of(VariableId state, NodeId less) const {
  const NodeId next = model_->variables[state].next;
  if (less == none && (ranges_[next].is_point() || model_->nodes[next].operands.empty())) return ranges_[next];
  const check::Question question{next, check::cone(*model_, {next}, 80, [](NodeId /*id*/) { return true; }), {}, less, Interval::point(1)};
  return check::enclose(ranges_, question, Interval::empty(), less == none ? 0 : 16);
}

bool Tube::advance() {
  if (!ranges_[model_->halts].is_zero()) return false;
  std::vector<Interval> after;
  after.reserve(states_.size());
  for (const VariableId state : states_) after.push_back(clipped(state, ranges_[model_->variables[state].next]));
  if (std::ranges::any_of(after, [](const Interval& each) { return each.is_empty() || (each.is_bounded() && each.magnitude() > 1e100L); })) return false;
  for (std::size_t i = 0; i < after.size(); ++i) box(states_[i]) = after[i];
  sweep();
  return true;
}

std::optional<Interval> Tube::later_gain(VariableId variable) const {
  Tube wide = *this;
  for (int round = 0; round < 40; ++round) {
    std::vector<Interval> after;
    after.reserve(states_.size());
    for (const VariableId state : states_) after.push_back(clipped(state, wide.next_of(state)));
    bool is_closed = true;
    for (std::size_t i = 0; i < after.size(); ++i) {
      Interval& box = wide.box(states_[i]);
      if (after[i].is_empty()) return std::nullopt;
      if (box.contains(after[i])) continue;
      is_closed = false;
      const Real stretch = states_[i] == variable || round > 24 ? infinity : std::exp2(static_cast<Real>(round));
      const Interval wider{after[i].lo < box.lo ? after[i].lo - stretch * (box.lo - after[i].lo) : box.lo, after[i].hi > box.hi ? after[i].hi + stretch * (after[i].hi - box.hi) : box.hi};
      box = clipped(states_[i], model::fit(wider, model_->variables[states_[i]].type));
    }
    if (is_closed) return wide.ranges_[model_->halts].is_zero() ? std::optional(wide.next_of(variable, model_->variables[variable].leaf)) : std::nullopt;
    wide.sweep();
  }
  return std::nullopt;
}

}  // namespace

std::optional<Growth> find_drift(const Task& task, VariableId variable) {
  const model::Variable& state = task.model->variables[variable];
  const std::vector<bool> cone = reachable(task.dependences, {state.leaf, task.model->halts});
  const auto size = static_cast<std::size_t>(std::ranges::count(cone, true));
  if (size > 1500) return std::nullopt;
  // A float grows in exact arithmetic. An integer must overflow in the running code, whose floats are rounded.
  model::Model model = *task.model;
  model.arithmetic = ir::is_float(state.type) ? model::Arithmetic::Exact : model::Arithmetic::Ieee;
  for (const Stimulus& held : task.constant_stimuli(task.inputs_among(cone), 3000 / (size + 100))) {
    Tube tube(task, model, cone, held);
    for (std::size_t step = 1; step <= std::min<std::size_t>(1024, 20'000 / size + 4) && !task.deadline.expired() && tube.advance(); ++step) {
      if (step != 4 && step != 64 && step != 1024 && step != 20'000 / size + 4) continue;
      const std::optional<Interval> gain = tube.later_gain(variable);
      if (gain && !gain->is_empty() && !gain->contains(0) && absolute(*gain).lo > 1e-300L) return Growth{Growth::Kind::Drift, variable, held, none, gain->lo > 0 ? gain->lo : gain->hi};
    }
  }
  return std::nullopt;
}

}  // namespace ellipsa::refute
