#include "ellipsa/check/response.h"

#include <map>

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

constexpr Real roundoff = std::numeric_limits<Real>::epsilon();
constexpr Real negligible = 1e-300L;
constexpr Real tolerance = 1e-4L;

/// Products of two such numbers, and sums of fewer than 2^15 of those, are exact in Real.
bool is_short(Real value) { return value == 0 || (std::abs(value) <= 0x1p12L && value * 0x1p12L == std::trunc(value * 0x1p12L)); }

struct Branch {
  std::uint32_t location = 0;
  std::vector<Real> c;
  Interval sum;
  bool is_exact = false;  ///< Every entry of c is short.
};

struct RowSize {
  Real linear = 0;  ///< A bound on the sum of the sizes of its terms.
  Real middle = 0;
  Real radius = 0;
  bool is_short = true;
  bool holds = false;
};

class Summation {
 public:
  explicit Summation(const System& system);
  std::optional<Interval> bound(std::size_t target, const Interval& goal, std::size_t budget, const Deadline& deadline);

 private:
  [[nodiscard]] std::vector<Branch> start(std::size_t target) const;
  /// False if the mode only holds what the branch reads, so that going back through it changes nothing.
  bool go_back(const Branch& from, std::size_t mode, Branch& to);
  /// Holds c x for x in `set`.
  [[nodiscard]] Interval product(const std::vector<Real>& c, const std::vector<Interval>& set) const;
  bool is_repeat(const Branch& branch);
  bool advance(std::vector<Branch>& branches, std::vector<Branch>& spare, Interval& ended);

  const System* system_;
  Real gamma_ = 0;  ///< Bounds the relative error of any sum of products below.
  std::vector<std::vector<RowSize>> sizes_;
  std::vector<std::vector<std::pair<Real, Real>>> signals_;  ///< Middle and radius.
  std::vector<std::vector<std::size_t>> arrivals_;
  std::vector<Real> gains_;
  std::map<std::pair<std::uint32_t, std::vector<Real>>, Interval> seen_;
  std::size_t work_ = 0;
};

Summation::Summation(const System& system) : system_(&system), arrivals_(system.locations) {
  std::size_t longest = system.box.size();
  for (const Mode& mode : system.modes) {
    arrivals_[mode.to].push_back(sizes_.size());
    longest = std::max(longest, system.box.size() + mode.signals.size());
    auto& signals = signals_.emplace_back();
    for (const Interval& signal : mode.signals) signals.emplace_back(signal.middle(), signal.radius());
    auto& sizes = sizes_.emplace_back();
    for (const Row& row : mode.next) {
      RowSize size{0, row.rest.middle(), row.rest.radius(), system.box.size() < (1U << 15U), mode.holds(static_cast<std::uint32_t>(sizes.size()))};
      const auto add = [&](const std::vector<Entry>& entries, const std::vector<Interval>& ranges) {
        for (const auto& [column, coefficient] : entries) {
          size.linear = add_up(size.linear, domain::multiply_up(std::abs(coefficient), ranges[column].magnitude()));
          size.is_short = size.is_short && is_short(coefficient);
        }
      };
      add(row.states, system.box);
      add(row.signals, mode.signals);
      sizes.push_back(size);
    }
  }
  gamma_ = static_cast<Real>(longest + 8) * roundoff;
}

Interval Summation::product(const std::vector<Real>& c, const std::vector<Interval>& set) const {
  Interval sum;
  Real size = 0;
  for (std::size_t i = 0; i < c.size(); ++i) {
    if (c[i] == 0) continue;
    const Real low = c[i] * set[i].lo;
    const Real high = c[i] * set[i].hi;
    sum = {sum.lo + std::min(low, high), sum.hi + std::max(low, high)};
    size += std::abs(low) + std::abs(high);
  }
  return size == 0 ? sum : sum + Interval::within(gamma_ * size);
}

std::vector<Branch> Summation::start(std::size_t target) const {
  std::vector<Branch> branches;
  for (const Mode& mode : system_->modes) {
    const Row& row = mode.targets[target];
    Branch& branch = branches.emplace_back(Branch{mode.from, std::vector<Real>(system_->box.size(), 0), row.rest});
    for (const auto& [column, coefficient] : row.states) branch.c[column] = coefficient;
    for (const auto& [column, coefficient] : row.signals) branch.sum = branch.sum + Interval::point(coefficient) * mode.signals[column];
    branch.is_exact = std::ranges::all_of(branch.c, is_short);
  }
  return branches;
}

bool Summation::go_back(const Branch& from, std::size_t mode, Branch& to) {
  const Mode& step = system_->modes[mode];
  to.location = step.from;
  to.c.assign(from.c.size(), 0);
  gains_.assign(step.signals.size(), 0);
  Real middle = 0;
  Real radius = 0;
  Real inexact = 0;  // The sizes of the terms whose rounding has to be charged.
  Real linear = 0;
  bool is_exact = from.is_exact;
  bool only_holds = true;
  for (std::size_t i = 0; i < from.c.size(); ++i) {
    const Real weight = from.c[i];
    if (weight == 0) continue;
    const RowSize& size = sizes_[mode][i];
    if (std::abs(weight) < negligible) {
      radius += negligible * system_->box[i].magnitude();
      only_holds = false;
      continue;
    }
    for (const auto& [column, coefficient] : step.next[i].states) to.c[column] += weight * coefficient;
    for (const auto& [column, coefficient] : step.next[i].signals) gains_[column] += weight * coefficient;
    middle += weight * size.middle;
    radius += std::abs(weight) * size.radius;
    inexact += std::abs(weight * size.middle);
    linear += std::abs(weight) * size.linear;
    is_exact = is_exact && size.is_short;
    only_holds = only_holds && size.holds;
    work_ += step.next[i].states.size() + step.next[i].signals.size() + 4;
  }
  for (std::size_t j = 0; j < gains_.size(); ++j) {
    middle += gains_[j] * signals_[mode][j].first;
    radius += std::abs(gains_[j]) * signals_[mode][j].second;
    inexact += std::abs(gains_[j] * signals_[mode][j].first);
  }
  work_ += from.c.size() + gains_.size() + 16;
  radius = (radius + gamma_ * (inexact + (is_exact || only_holds ? 0 : linear))) * (1 + 2 * gamma_);
  to.sum = from.sum + Interval::point(middle) + Interval::within(radius);
  to.is_exact = is_exact && std::ranges::all_of(to.c, is_short);
  return !only_holds || step.from != step.to;
}

/// A branch that comes back to the same row at no cost has nothing new below it. This closes an exact running sum.
bool Summation::is_repeat(const Branch& branch) {
  if (!branch.is_exact || seen_.size() * branch.c.size() > 4'000'000) return false;
  const auto [entry, is_new] = seen_.try_emplace({branch.location, branch.c}, branch.sum);
  return !is_new && entry->second.contains(branch.sum);
}

/// One step back for every branch. False if they have multiplied too far.
bool Summation::advance(std::vector<Branch>& branches, std::vector<Branch>& spare, Interval& ended) {
  std::size_t count = 0;
  for (const Branch& branch : branches) {
    if (branch.location == 0) ended = hull(ended, branch.sum + product(branch.c, system_->initial));
    for (const std::size_t mode : arrivals_[branch.location]) {
      if (count == spare.size()) spare.emplace_back();
      Branch& earlier = spare[count];
      if (!go_back(branch, mode, earlier) || is_repeat(earlier)) continue;
      if (std::ranges::all_of(earlier.c, [](Real entry) { return entry == 0; })) {
        ended = hull(ended, earlier.sum);
        continue;
      }
      const auto twin = std::find_if(spare.begin(), spare.begin() + static_cast<std::ptrdiff_t>(count), [&](const Branch& other) { return other.location == earlier.location && other.c == earlier.c; });
      if (&*twin == &earlier) ++count;
      else twin->sum = hull(twin->sum, earlier.sum);
    }
  }
  spare.resize(count);
  std::swap(branches, spare);
  return count <= 32 + 2 * std::size_t{system_->locations};
}

std::optional<Interval> Summation::bound(std::size_t target, const Interval& goal, std::size_t budget, const Deadline& deadline) {
  std::vector<Branch> branches = start(target);
  std::vector<Branch> spare;
  Interval ended = Interval::empty();
  Real peak = 0;
  work_ = 0;
  seen_.clear();
  for (std::size_t depth = 0;; ++depth) {
    if (depth < 8 || depth % 16 == 0 || branches.empty()) {
      Interval summed = ended;
      Interval total = ended;
      Real size = 0;
      for (const Branch& branch : branches) {
        summed = hull(summed, branch.sum);
        total = hull(total, branch.sum + product(branch.c, system_->box));
        for (const Real entry : branch.c) size = std::max(size, std::abs(entry));
      }
      peak = std::max(peak, size);
      const Real slack = tolerance * (summed.hi - summed.lo) / 2 + negligible;
      if (goal.contains(total) || (size <= tolerance * peak && (summed + Interval::within(slack)).contains(total)) || size <= 1e-40L * peak) return total;
      if (size > 1e60L || work_ > budget || (depth % 1024 == 0 && deadline.expired())) return std::nullopt;
    }
    if (!advance(branches, spare, ended)) return std::nullopt;
  }
}

}  // namespace

std::optional<std::vector<Interval>> bound_responses(const System& system, const std::vector<Interval>& goals, std::size_t budget, const Deadline& deadline) {
  Summation summation(system);
  std::vector<Interval> bounds;
  for (std::size_t target = 0; target < goals.size(); ++target) {
    const std::optional<Interval> bound = summation.bound(target, goals[target], budget, deadline);
    if (!bound || !std::isfinite(bound->lo) || !std::isfinite(bound->hi)) return std::nullopt;
    bounds.push_back(*bound);
  }
  return bounds;
}

}  // namespace ellipsa::check
