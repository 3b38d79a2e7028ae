#include "ellipsa/check/response.h"

#include <map>
#include <span>
#include <tuple>
#include <utility>

// A target is c x + s at step t, with s in a known interval. If the step before ran in a mode x+ = A x + B w + r, it is
// (c A) x + (s + c B w + c r) at step t - 1. Going back like this ends at init, where x is in the initial set, or at
// any step before that, where x is in the box. So the hull of the first over all depths, and the second at the last
// depth, bounds the target for ever.
//
// c A is computed in floating point. Its residual meets a state that is in the box, so it is charged to s, and the
// rounded row is then as good as the exact one. Interval powers of A, which blow up, are never formed.
namespace ellipsa::check {
namespace {

using domain::add_up;

constexpr Real negligible = 1e-120L;
constexpr Real tolerance = 1e-4L;
constexpr Real largest = 1e60L;

/// Products of two such numbers, and sums of fewer than 2^12 of those, are exact in double.
template <typename Float>
bool is_short(Float value) {
  return std::abs(value) <= 1024 && static_cast<Float>(static_cast<int>(value * 1024)) == value * 1024;
}

/// The sums, with c and the coefficients in Float.
template <typename Float>
class Summation {
 public:
  explicit Summation(const System& system);
  std::optional<Interval> bound(std::size_t target, const Interval& goal, std::size_t budget, const Deadline& deadline);
  /// What the last bound paid for the rounding in Float, about.
  [[nodiscard]] Real charged() const { return charged_; }

 private:
  using Sparse = std::vector<std::pair<std::uint32_t, Float>>;

  struct Branch {
    std::uint32_t location = 0;
    Sparse c{};
    Interval sum{};
    bool is_exact = false;  ///< Every entry of c is short.
  };
  struct Equation {
    Sparse terms{};  ///< The columns past the states are the signals.
    Float size = 0;  ///< A bound on the sum of the sizes of its terms.
    Float middle = 0;
    Float radius = 0;
    bool is_short = false;
    bool holds = false;
  };
  struct Step {
    std::vector<Equation> rows;
    std::vector<std::pair<Float, Float>> signals;  ///< Middle and radius.
  };

  static std::pair<Float, Float> ball(const Interval& range);
  [[nodiscard]] std::vector<Branch> start(std::size_t target) const;
  /// False if the mode only holds what the branch reads, so that going back through it changes nothing.
  bool go_back(const Branch& from, std::size_t mode, Branch& to);
  /// Holds c x for x in `set`.
  [[nodiscard]] Interval product(const Sparse& c, const std::vector<Interval>& set) const;
  bool is_repeat(Branch& branch);
  void run_straight(Branch& branch, std::size_t steps, Interval& ended);
  bool advance(std::vector<Branch>& branches, std::vector<Branch>& spare, const Interval& goal, Interval& ended);

  const System* system_;
  Float gamma_ = 0;  ///< Bounds the relative error of any sum of products below.
  bool starts_at_zero_;
  std::vector<Step> steps_;
  std::vector<std::vector<std::size_t>> arrivals_;
  std::vector<Float> sums_;
  std::vector<std::uint32_t> touched_;
  std::vector<std::uint32_t> is_touched_;
  std::vector<std::vector<std::size_t>> at_location_;
  std::map<std::pair<std::uint32_t, Sparse>, Interval> seen_;
  std::size_t work_ = 0;
  Real charged_ = 0;
  bool has_overflowed_ = false;
};

/// A middle and a radius in Float that hold the range. The least radius covers what underflows in a product.
template <typename Float>
std::pair<Float, Float> Summation<Float>::ball(const Interval& range) {
  if (range.is_zero()) return {0, 0};
  const auto middle = static_cast<Float>(range.middle());
  const Real radius = (range - Interval::point(middle)).magnitude();
  return {middle, static_cast<Float>(radius * (1 + 0x1p-50L) + negligible)};
}

template <typename Float>
Summation<Float>::Summation(const System& system)
    : system_(&system),
      starts_at_zero_(std::ranges::all_of(system.initial, &Interval::is_zero)),
      arrivals_(system.locations),
      at_location_(system.locations) {
  const std::size_t n = system.box.size();
  std::size_t longest = n;
  for (const Mode& mode : system.modes) {
    arrivals_[mode.to].push_back(steps_.size());
    longest = std::max(longest, n + mode.signals.size());
    Step& step = steps_.emplace_back();
    std::ranges::transform(mode.signals, std::back_inserter(step.signals), ball);
    for (const Row& row : mode.next) {
      Equation equation{.is_short = n < (1U << 12U), .holds = mode.holds(static_cast<std::uint32_t>(step.rows.size()))};
      Real size = 0;
      const auto add = [&](const std::vector<Entry>& entries, const std::vector<Interval>& ranges, std::size_t first) {
        for (const auto& [column, coefficient] : entries) {
          equation.terms.emplace_back(static_cast<std::uint32_t>(first + column), static_cast<Float>(coefficient));
          size = add_up(size, domain::multiply_up(std::abs(coefficient) + negligible, ranges[column].magnitude()));
          equation.is_short = equation.is_short && is_short(coefficient);
        }
      };
      add(row.states, system.box, 0);
      add(row.signals, mode.signals, n);
      equation.size = ball(Interval::within(size)).second;
      std::tie(equation.middle, equation.radius) = ball(row.rest);
      step.rows.push_back(std::move(equation));
    }
  }
  gamma_ = static_cast<Float>(longest + 8) * std::numeric_limits<Float>::epsilon();
  sums_.resize(longest);
  touched_.resize(longest + 1);
  is_touched_.resize(longest);
}

template <typename Float>
Interval Summation<Float>::product(const Sparse& c, const std::vector<Interval>& set) const {
  Interval sum;
  Real size = 0;
  for (const auto& [column, weight] : c) {
    const Real low = weight * set[column].lo;
    const Real high = weight * set[column].hi;
    sum = {sum.lo + std::min(low, high), sum.hi + std::max(low, high)};
    size += std::abs(low) + std::abs(high);
  }
  return size == 0 ? sum : sum + Interval::within(gamma_ * size);
}

template <typename Float>
auto Summation<Float>::start(std::size_t target) const -> std::vector<Branch> {
  std::vector<Branch> branches;
  for (const Mode& mode : system_->modes) {
    const Row& row = mode.targets[target];
    Branch& branch = branches.emplace_back(Branch{mode.from, {}, row.rest, true});
    for (const auto& [column, coefficient] : row.states) {
      const Float rounded = branch.c.emplace_back(column, static_cast<Float>(coefficient)).second;
      branch.sum = branch.sum + (Interval::point(coefficient) - Interval::point(rounded)) * system_->box[column];
      branch.is_exact = branch.is_exact && is_short(rounded);
    }
    for (const auto& [column, coefficient] : row.signals)
      branch.sum = branch.sum + Interval::point(coefficient) * mode.signals[column];
  }
  return branches;
}

template <typename Float>
bool Summation<Float>::go_back(const Branch& from, std::size_t mode, Branch& to) {
  const Step& step = steps_[mode];
  const std::size_t n = step.rows.size();
  Float middle = 0;
  Float radius = 0;
  Float offsets = 0;  // The sizes of the terms of `middle`.
  Float terms = 0;    // The sizes of the terms of c A x + c B w.
  std::size_t count = 0;
  bool is_exact = from.is_exact;
  bool only_holds = true;
  for (const auto& [i, weight] : from.c) {
    const Equation& row = step.rows[i];
    for (const auto& [column, coefficient] : row.terms) {
      touched_[count] = column;
      count += 1 - std::exchange(is_touched_[column], 1);
      sums_[column] += weight * coefficient;
    }
    middle += weight * row.middle;
    radius += std::abs(weight) * row.radius;
    offsets += std::abs(weight * row.middle);
    terms += std::abs(weight) * row.size;
    is_exact = is_exact && row.is_short;
    only_holds = only_holds && row.holds;
    work_ += row.terms.size() + 4;
  }
  to.location = system_->modes[mode].from;
  to.is_exact = is_exact;
  to.c.clear();
  for (const std::uint32_t column : std::span(touched_).first(count)) {
    const Float sum = std::exchange(sums_[column], 0);
    is_touched_[column] = 0;
    if (sum == 0) continue;
    if (std::abs(sum) < static_cast<Float>(negligible)) {
      radius += static_cast<Float>(
          negligible * (column < n ? system_->box[column] : system_->modes[mode].signals[column - n]).magnitude() +
          negligible);
      only_holds = false;
    } else if (column < n) {
      to.c.emplace_back(column, sum);
      to.is_exact = to.is_exact && is_short(sum);
    } else {
      middle += sum * step.signals[column - n].first;
      radius += std::abs(sum) * step.signals[column - n].second;
      offsets += std::abs(sum * step.signals[column - n].first);
    }
  }
  work_ += 16;
  const Float rounding = gamma_ * (offsets + (is_exact || only_holds ? 0 : terms));
  charged_ += rounding;
  const Real spread = (radius + rounding) * (1 + 2 * gamma_);
  has_overflowed_ = has_overflowed_ || !std::isfinite(spread) || !std::isfinite(terms);
  // Each end is rounded three times in Real, by less than `slack` in all.
  const Real slack = spread == 0 && middle == 0 ? 0 : 0x1p-61L * (from.sum.magnitude() + std::abs(middle) + spread);
  to.sum = {from.sum.lo + middle - (spread + slack), from.sum.hi + middle + (spread + slack)};
  return !only_holds || to.location != from.location;
}

/// A branch that comes back to the same row at no cost has nothing new below it. This closes an exact running sum.
template <typename Float>
bool Summation<Float>::is_repeat(Branch& branch) {
  if (!branch.is_exact || seen_.size() * (branch.c.size() + 8) > 8'000'000) return false;
  const auto [entry, is_new] = seen_.try_emplace({branch.location, branch.c}, branch.sum);
  if (!is_new && entry->second.contains(branch.sum)) return true;
  entry->second = branch.sum = hull(entry->second, branch.sum);
  return false;
}

/// What so many calls of advance do to the one branch of a system with one mode, in a tight loop. The sums stay in
/// Float until the end, which adds `steps` roundings to each.
template <typename Float>
void Summation<Float>::run_straight(Branch& branch, std::size_t steps, Interval& ended) {
  const Step& step = steps_.front();
  const std::size_t n = step.rows.size();
  std::vector<Sparse> columns(n + step.signals.size());
  std::vector<std::pair<Float, Float>> initial;
  std::vector<Float> floors;  // What a weight that is dropped as negligible can contribute.
  for (std::uint32_t i = 0; i < n; ++i) {
    for (const auto& [column, coefficient] : step.rows[i].terms) columns[column].emplace_back(i, coefficient);
    initial.push_back(ball(system_->initial[i]));
    floors.push_back(ball(Interval::within(negligible * system_->box[i].magnitude())).second);
    work_ += steps * (step.rows[i].terms.size() + 4) / 2;
  }
  std::vector<Float> c(n, 0);
  std::vector<Float> earlier(n, 0);
  for (const auto& [column, weight] : branch.c) c[column] = weight;
  const auto times = [&](const Sparse& column) {
    Float sum = 0;
    for (const auto& [i, coefficient] : column) sum += c[i] * coefficient;
    return sum;
  };
  Float middle = 0;
  Float radius = 0;
  Float offsets = 0;
  Float terms = 0;
  Float lowest = std::numeric_limits<Float>::max();
  Float highest = -lowest;
  for (std::size_t k = 0; k < steps; ++k) {
    Float start_middle = middle;
    Float start_radius = radius;
    for (std::size_t i = 0; i < n; ++i) {
      start_middle += c[i] * initial[i].first;
      start_radius += std::abs(c[i]) * initial[i].second;
      middle += c[i] * step.rows[i].middle;
      radius += std::abs(c[i]) * step.rows[i].radius;
      offsets += std::abs(c[i]) * (std::abs(step.rows[i].middle) + std::abs(initial[i].first));
      terms += std::abs(c[i]) * step.rows[i].size;
      earlier[i] = times(columns[i]);
      if (std::abs(earlier[i]) >= static_cast<Float>(negligible)) continue;
      radius += earlier[i] == 0 ? 0 : floors[i];
      earlier[i] = 0;
    }
    lowest = std::min(lowest, start_middle - start_radius);
    highest = std::max(highest, start_middle + start_radius);
    for (std::size_t j = 0; j < step.signals.size(); ++j) {
      const Float gain = times(columns[n + j]);
      middle += gain * step.signals[j].first;
      radius += std::abs(gain) * step.signals[j].second;
      offsets += std::abs(gain * step.signals[j].first);
    }
    std::swap(c, earlier);
  }
  const Real sizes = offsets + radius + std::max(std::abs(lowest), std::abs(highest));
  const Real error = 2 * gamma_ * (terms + 2 * static_cast<Real>(steps) * sizes) + negligible;
  charged_ += error;
  has_overflowed_ = has_overflowed_ || !std::isfinite(error);
  if (has_overflowed_) return;
  ended = hull(ended, branch.sum + Interval{lowest, highest} + Interval::within(error));
  branch.sum = branch.sum + Interval::point(middle) + Interval::within(radius) + Interval::within(error);
  branch.c.clear();
  for (std::uint32_t i = 0; i < n; ++i) branch.c.emplace_back(i, c[i]);
}

/// One step back for every branch. False if they have multiplied too far.
template <typename Float>
bool Summation<Float>::advance(std::vector<Branch>& branches, std::vector<Branch>& spare, const Interval& goal,
                               Interval& ended) {
  // With a goal, a branch can end as soon as it is within it. That lets a tree of modes be searched far deeper.
  const bool prunes = !goal.is_empty() && steps_.size() > system_->locations;
  std::size_t count = 0;
  for (const Branch& branch : branches) {
    if (branch.location == 0)
      ended = hull(ended, starts_at_zero_ ? branch.sum : branch.sum + product(branch.c, system_->initial));
    for (const std::size_t mode : arrivals_[branch.location]) {
      if (count == spare.size()) spare.emplace_back();
      Branch& earlier = spare[count];
      if (!go_back(branch, mode, earlier)) continue;
      if (earlier.is_exact || steps_.size() > system_->locations) std::ranges::sort(earlier.c);
      const Interval whole = earlier.c.empty() ? earlier.sum
                             : prunes          ? earlier.sum + product(earlier.c, system_->box)
                                               : Interval::all();
      const bool ends = earlier.c.empty() || (prunes && goal.contains(whole));
      if (ends) ended = hull(ended, whole);
      if (ends || is_repeat(earlier)) continue;
      std::vector<std::size_t>& peers = at_location_[earlier.location];
      const auto twin = std::ranges::find_if(peers, [&](std::size_t other) { return spare[other].c == earlier.c; });
      if (twin != peers.end())
        spare[*twin].sum = hull(spare[*twin].sum, earlier.sum);
      else if (peers.size() < 40)
        peers.push_back(count++);
      else
        ++count;
    }
  }
  spare.resize(count);
  for (const Branch& branch : spare) at_location_[branch.location].clear();
  std::swap(branches, spare);
  return count <= (prunes ? 30'000 : 32) + 2 * std::size_t{system_->locations};
}

template <typename Float>
std::optional<Interval> Summation<Float>::bound(std::size_t target, const Interval& goal, std::size_t budget,
                                                const Deadline& deadline) {
  std::vector<Branch> branches = start(target);
  std::vector<Branch> spare;
  Interval ended = Interval::empty();
  Real peak = 0;
  Real last_size = 0;
  std::size_t changed_at = 0;
  work_ = 0;
  charged_ = 0;
  seen_.clear();
  for (std::size_t depth = 0;; ++depth) {
    const bool is_straight = depth >= 256 && steps_.size() == 1 && branches.size() == 1 && !branches.front().is_exact &&
                             4 * branches.front().c.size() >= system_->box.size();
    if (depth < 8 || is_straight || branches.size() > 1000 || depth % 16 == 0 || branches.empty()) {
      Interval summed = ended;
      Interval total = ended;
      Real size = 0;
      for (const Branch& branch : branches) {
        summed = hull(summed, branch.sum);
        total = hull(total, branch.sum + product(branch.c, system_->box));
        for (const auto& [column, weight] : branch.c) size = std::max<Real>(size, std::abs(weight));
      }
      peak = std::max(peak, size);
      // A weight that outlasts every delay unchanged sits on a pole at one, and will never die away.
      if (std::exchange(last_size, size) != size) changed_at = depth;
      if (depth > changed_at + 64 + 4 * (system_->locations + system_->box.size())) return std::nullopt;
      if (has_overflowed_ || size > largest || !total.is_bounded()) return std::nullopt;
      const Real slack = tolerance * (summed.hi - summed.lo) / 2 + negligible;
      const bool is_in_reach = !goal.is_empty() && goal.contains(summed);
      if (goal.contains(total) ||
          (!is_in_reach && size <= tolerance * peak && (summed + Interval::within(slack)).contains(total)) ||
          size <= 1e-40L * peak)
        return total;
      if (work_ > budget || (depth % 64 == 0 && deadline.expired())) return std::nullopt;
    }
    if (is_straight)
      run_straight(branches.front(), std::min<std::size_t>(depth - 128, 1024), ended);
    else if (!advance(branches, spare, goal, ended))
      return std::nullopt;
  }
}

}  // namespace

std::optional<std::vector<Interval>> bound_responses(const System& system, const std::vector<Interval>& goals,
                                                     std::size_t budget, const Deadline& deadline) {
  Summation<double> quick(system);
  std::optional<Summation<Real>> precise;
  std::vector<Interval> bounds;
  for (std::size_t target = 0; target < goals.size(); ++target) {
    std::optional<Interval> bound = quick.bound(target, goals[target], budget, deadline);
    // An ill-conditioned system pays too much for the rounding in double.
    if (bound && !goals[target].contains(*bound) && quick.charged() > tolerance / 4 * (bound->hi - bound->lo)) {
      if (!precise) precise.emplace(system);
      bound = precise->bound(target, goals[target], budget, deadline);
    }
    if (!bound) return std::nullopt;
    bounds.push_back(*bound);
  }
  return bounds;
}

}  // namespace ellipsa::check
