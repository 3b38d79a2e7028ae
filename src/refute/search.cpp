#include <map>
#include <random>
#include <set>
#include <utility>

#include "task.h"

namespace ellipsa::refute {
namespace {

using model::Node;

constexpr std::size_t quick_effort = 4'000'000;
constexpr std::size_t thorough_effort = 40'000'000;

class Search {
 public:
  Search(const Task& task, const std::vector<std::size_t>& wanted);
  std::vector<Violation> run(bool is_thorough);

 private:
  struct Trial {
    Stimulus stimulus;
    Real promise = 0;
  };

  /// Runs until a fault. Gives how much the suspects grew over the second half of the run.
  Real attempt(const Stimulus& stimulus, std::size_t steps);
  [[nodiscard]] Real size() const;
  [[nodiscard]] std::vector<VariableId> spoiled_by(NodeId subject) const;
  void record(const Stimulus& stimulus);
  void simplify(Violation& violation);
  [[nodiscard]] std::vector<Real> levels(VariableId input) const;
  void add_switching();
  void add_random(std::size_t count);
  void try_worst_case(NodeId suspect, std::size_t length);

  const Task* task_;
  Interpreter interpreter_;
  std::set<std::size_t> wanted_;
  std::vector<NodeId> suspects_;  ///< The values whose size decides the faults.
  std::vector<VariableId> inputs_;
  std::map<VariableId, std::vector<Real>> thresholds_;
  std::vector<Trial> trials_;
  std::map<std::size_t, Violation> found_;
  std::mt19937_64 random_{std::mt19937_64::default_seed};
};

Search::Search(const Task& task, const std::vector<std::size_t>& wanted)
    : task_(&task), interpreter_(*task.model, task.confirmed->open_obligations), wanted_(wanted.begin(), wanted.end()) {
  const model::Model& model = *task.model;
  std::vector<NodeId> roots;
  for (VariableId id = 0; id < model.variables.size(); ++id) {
    if (is_unbounded(task.confirmed->ranges, id)) suspects_.push_back(model.variables[id].leaf);
  }
  for (const std::size_t index : wanted) {
    const model::Obligation& obligation = model.obligations[index];
    roots.push_back(obligation.guard);
    if (obligation.subject != none) roots.push_back(obligation.subject);
    NodeId suspect = obligation.fault == model::Fault::Overflow && obligation.subject != none ? obligation.subject
                                                                                              : obligation.guard;
    while (model.nodes[suspect].type == ir::Scalar::Bool && !model.nodes[suspect].operands.empty()) {
      const std::vector<NodeId>& operands = model.nodes[suspect].operands;
      suspect = model.nodes[operands.back()].is_fixed ? operands.front() : operands.back();
    }
    if (!model.nodes[suspect].is_fixed && obligation.fault != model::Fault::NonFinite &&
        std::ranges::count(suspects_, suspect) == 0)
      suspects_.push_back(suspect);
  }
  inputs_ = task.inputs_among(reachable(task.dependences, roots));
  // A branch on an input may hold for a narrow band only, so the values at and beside its thresholds are levels too.
  for (const Node& node : model.nodes) {
    if (node.kind != Node::Kind::Apply || !ir::is_comparison(node.op)) continue;
    for (const std::size_t side : {0U, 1U}) {
      NodeId tested = node.operands[side];
      while (model.nodes[tested].is(ir::Operator::Convert)) tested = model.nodes[tested].operands[0];
      const Node& leaf = model.nodes[tested];
      const Node& bound = model.nodes[node.operands[1 - side]];
      if (leaf.kind != Node::Kind::Variable || bound.kind != Node::Kind::Constant) continue;
      const Real step =
          !ir::is_float(leaf.type)
              ? 1
              : std::max(std::abs(bound.number.value()) * (leaf.type == ir::Scalar::F32 ? 0x1p-23L : 0x1p-52L), 1e-30L);
      for (const Real offset : {Real{0}, step, -step}) thresholds_[leaf.index].push_back(bound.number.value() + offset);
    }
  }
}

std::vector<Real> Search::levels(VariableId input) const {
  const model::Variable& variable = task_->model->variables[input];
  std::vector<Real> all{variable.range.hi, variable.range.lo, task_->rest[input].at(0)};
  if (!variable.enumerators.empty()) {
    for (const std::int64_t each : variable.enumerators) all.push_back(static_cast<Real>(each));
    return all;
  }
  const auto add = [&](Real value) {
    if (variable.range.contains(value))
      all.push_back(ir::Number::of(variable.type, ir::is_float(variable.type) ? value : std::trunc(value)).value());
  };
  if (const auto known = thresholds_.find(input); known != thresholds_.end()) std::ranges::for_each(known->second, add);
  for (const Real value : {variable.range.middle(), Real{1}, Real{-1}, variable.range.hi / 2, variable.range.lo / 2})
    add(value);
  return all;
}

Real Search::size() const {
  Real largest = 0;
  for (const NodeId id : suspects_) largest = std::max(largest, std::abs(interpreter_.value(id).value_or(0)));
  return largest;
}

std::vector<VariableId> Search::spoiled_by(NodeId subject) const {
  const model::Model& model = *task_->model;
  std::vector<bool> is_fed(model.nodes.size(), false);
  is_fed[subject] = true;
  for (NodeId id = subject + 1; id < is_fed.size(); ++id) {
    const Node& node = model.nodes[id];
    const std::optional<Real> selector = node.chooses() ? interpreter_.value(node.operands[0]) : std::nullopt;
    if (node.chooses())
      is_fed[id] = is_fed[node.operands[0]] || (selector && is_fed[node.chosen(*selector)]);
    else
      is_fed[id] = std::ranges::any_of(node.operands, [&](NodeId operand) { return is_fed[operand]; });
  }
  std::vector<VariableId> spoiled;
  for (VariableId id = 0; id < model.variables.size(); ++id) {
    if (model.variables[id].next != none && is_fed[model.variables[id].next]) spoiled.push_back(id);
  }
  return spoiled;
}

void Search::record(const Stimulus& stimulus) {
  const model::Model& model = *task_->model;
  const model::Obligation& obligation = model.obligations[interpreter_.broken()];
  if (!wanted_.contains(interpreter_.broken()) || found_.contains(interpreter_.broken())) return;
  Violation violation{interpreter_.broken(), stimulus, interpreter_.steps()};
  const std::vector<bool> cone = obligation.fault == model::Fault::NonFinite
                                     ? reachable(task_->dependences, {obligation.subject})
                                     : std::vector<bool>();
  if (obligation.subject != none) violation.spoiled = spoiled_by(obligation.subject);
  Real largest = cone.empty() ? 0 : std::sqrt(ir::highest(model.nodes[obligation.subject].type)) / 1e3L;
  for (VariableId id = 0; id < model.variables.size() && !cone.empty(); ++id) {
    const Real value = std::abs(interpreter_.value(model.variables[id].leaf).value_or(0));
    if (!cone[model.variables[id].leaf] || !is_unbounded(task_->confirmed->ranges, id) || value <= largest ||
        value <= 1e3L * task_->confirmed->ranges[model.variables[id].initial].magnitude())
      continue;
    largest = value;
    violation.largest = id;
  }
  found_[violation.obligation] = std::move(violation);
}

Real Search::attempt(const Stimulus& stimulus, std::size_t steps) {
  interpreter_.start(stimulus);
  std::array<Real, 2> peaks{};
  for (std::size_t step = 0; step < steps && (step % 4096 != 0 || !task_->deadline.expired()); ++step) {
    const Interpreter::Outcome outcome = interpreter_.step();
    if (outcome == Interpreter::Outcome::Broken) record(stimulus);
    if (outcome != Interpreter::Outcome::Running) return 0;
    if (steps < 4096 || step % 61 == 0) peaks.at(2 * step / steps) = std::max(peaks.at(2 * step / steps), size());
  }
  return peaks[0] == 0 ? 0 : std::log(peaks[1] / peaks[0] + 1e-9L) + 1e-3L * std::log(peaks[1] + 1e-300L);
}

/// Puts to rest each input that the fault does not need.
void Search::simplify(Violation& violation) {
  std::size_t effort = 0;
  for (const VariableId input : inputs_) {
    if (violation.stimulus[input] == task_->rest[input] ||
        (effort += violation.step * interpreter_.cost()) > quick_effort)
      continue;
    Stimulus simpler = violation.stimulus;
    simpler[input] = task_->rest[input];
    interpreter_.start(simpler);
    Interpreter::Outcome outcome = Interpreter::Outcome::Running;
    while (outcome == Interpreter::Outcome::Running && interpreter_.steps() < 2 * violation.step)
      outcome = interpreter_.step();
    if (outcome != Interpreter::Outcome::Broken || interpreter_.broken() != violation.obligation) continue;
    violation.stimulus = std::move(simpler);
    violation.step = interpreter_.steps();
  }
}

void Search::add_switching() {
  for (const std::size_t hold : {1U, 2U, 3U, 5U, 8U, 16U, 50U, 200U}) {
    Stimulus all = task_->rest;
    Stimulus high = task_->rest;
    for (const VariableId input : inputs_) {
      all[input] = {{levels(input)[0], levels(input)[1]}, hold};
      high[input] = {{levels(input)[0]}};
    }
    trials_.push_back({all});
    for (std::size_t i = 0; inputs_.size() > 1 && i < std::min<std::size_t>(inputs_.size(), 4); ++i)
      trials_.emplace_back(Trial{high}).stimulus[inputs_[i]] = all[inputs_[i]];
  }
}

void Search::add_random(std::size_t count) {
  for (std::size_t trial = 0; trial < count; ++trial) {
    Stimulus stimulus = task_->rest;
    const std::size_t period = trial % 4 == 0 ? 1 : trial % 4 == 1 ? 97 : 2 + random_() % 11;
    for (const VariableId input : inputs_) {
      const std::vector<Real> all = levels(input);
      const std::size_t choices = random_() % 2 == 0 ? 2 : all.size();
      stimulus[input] = {{}, period > 12 ? std::size_t{1} << (random_() % 5) : 1};
      for (std::size_t i = random_() % 3 == 0 ? period - 1 : 0; i < period; ++i)
        stimulus[input].values.push_back(all[random_() % choices]);
    }
    trials_.push_back({std::move(stimulus)});
  }
}

/// A linear value is largest at step T if each input has the sign of its impulse response, read backwards from T.
void Search::try_worst_case(NodeId suspect, std::size_t length) {
  Interpreter probe(*task_->model, {});
  const auto trace = [&](const Stimulus& stimulus) {
    std::vector<Real> values;
    for (probe.start(stimulus); values.size() < length && probe.step() == Interpreter::Outcome::Running;)
      values.push_back(probe.value(suspect).value_or(0));
    values.resize(length);
    return values;
  };
  const std::vector<Real> base = trace(task_->rest);
  std::array<Stimulus, 2> worst{task_->rest, task_->rest};
  for (const VariableId input : inputs_) {
    const model::Variable& variable = task_->model->variables[input];
    const Real rest = task_->rest[input].at(0);
    const Real far = variable.range.hi - rest >= rest - variable.range.lo ? variable.range.hi : variable.range.lo;
    if (variable.range.hi - variable.range.lo == 1 && !ir::is_float(variable.type)) continue;
    Stimulus impulse = task_->rest;
    impulse[input].values.assign(length, rest);
    impulse[input].values[0] = far;
    const std::vector<Real> response = trace(impulse);
    for (std::size_t side = 0; side < 2; ++side) {
      std::vector<Real>& values = worst.at(side)[input].values = {};
      for (std::size_t i = length; i-- > 0;)
        values.push_back(((response[i] - base[i]) * (far - rest) >= 0) == (side == 0) ? variable.range.hi
                                                                                      : variable.range.lo);
    }
  }
  for (const Stimulus& stimulus : worst) trials_.push_back({stimulus, attempt(stimulus, 2 * length + 2)});
}

std::vector<Violation> Search::run(bool is_thorough) {
  const std::size_t steps = (is_thorough ? thorough_effort : quick_effort) / interpreter_.cost() + 64;
  for (Stimulus& stimulus : task_->constant_stimuli(inputs_, 16)) trials_.push_back({std::move(stimulus)});
  add_switching();
  add_random(inputs_.empty() ? 0 : std::clamp<std::size_t>(steps / 1024, 24, 400));
  const auto is_done = [&] { return found_.size() == wanted_.size() || task_->deadline.expired(); };
  for (Trial& trial : trials_) {
    if (!is_done())
      trial.promise = attempt(trial.stimulus, std::clamp<std::size_t>(steps / 4 / trials_.size(), 8, 400));
  }
  for (const std::size_t length : {64U, 1024U, 32768U}) {
    for (std::size_t i = 0; i < std::min<std::size_t>(suspects_.size(), 6) && found_.empty() && !is_done(); ++i) {
      if (length * (inputs_.size() + 5) * 12 <= steps) try_worst_case(suspects_[i], length);
    }
  }
  // The runs that grow fastest go on for longer, and the best of those for longer still.
  for (const std::size_t kept : {16U, 2U}) {
    std::ranges::stable_sort(trials_, std::greater<>(), &Trial::promise);
    trials_.resize(std::min(trials_.size(), kept));
    for (Trial& trial : trials_) {
      if (found_.empty() && !is_done()) trial.promise = attempt(trial.stimulus, steps / 3 / kept + 2);
    }
  }
  // A run that grows exponentially is on its way to an overflow. Four times as long, it grows four times as many
  // digits.
  std::ranges::stable_sort(trials_, std::greater<>(), &Trial::promise);
  for (std::size_t longer = steps;
       longer <= 64 * steps && found_.empty() && !is_done() && trials_.front().promise > 0.4L; longer *= 4) {
    const Real before = std::exchange(trials_.front().promise, attempt(trials_.front().stimulus, longer));
    if (trials_.front().promise < 2.5L * before) break;
  }
  std::vector<Violation> violations;
  for (auto& [index, violation] : found_) {
    if (violations.size() < 8) simplify(violation);
    violations.push_back(std::move(violation));
  }
  return violations;
}

}  // namespace

std::vector<Violation> search_runs(const Task& task, const std::vector<std::size_t>& wanted, bool is_thorough) {
  return wanted.empty() ? std::vector<Violation>{} : Search(task, wanted).run(is_thorough);
}

}  // namespace ellipsa::refute
