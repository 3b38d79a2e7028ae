#pragma once

#include <map>
#include <memory>

#include "cycle.h"

namespace ellipsa::solve {

/// Remembers how each loop was bounded, so that what follows it can be bounded together with it. A box on the signal
/// between two filters would forget that it is a filter's output.
class Upstream {
 public:
  explicit Upstream(const check::Ranges& ranges)
      : ranges_(&ranges), loops_(ranges.model().variables.size()), is_delay_(loops_.size(), false) {}

  void add_delay(VariableId state) { is_delay_[state] = true; }
  void add_loop(const check::Region& own);
  void forget(VariableId state) {
    loops_[state].reset();
    is_delay_[state] = false;
  }
  [[nodiscard]] const check::Region* loop_of(VariableId state) const { return loops_[state].get(); }

  /// `own` with the linear code that feeds `roots`: first with loops that have modes, then without, then alone.
  std::vector<check::Region> regions(const check::Region& own, const std::vector<NodeId>& roots);

  /// Whether the clocks have a period short enough to write out the equations of so many states for each tick.
  bool fits(const std::vector<check::Clock>& clocks, std::size_t states);

  /// How many nodes the walks have visited so far.
  [[nodiscard]] std::size_t effort() const { return effort_; }

 private:
  check::Region extend(check::Region region, std::vector<NodeId> work, bool with_modes);

  [[nodiscard]] bool indexes(const std::vector<check::Clock>& clocks) const;

  const check::Ranges* ranges_;
  std::map<std::vector<check::Clock>, std::size_t> locations_;
  std::vector<std::shared_ptr<const check::Region>> loops_;
  std::vector<bool> is_delay_;
  std::size_t effort_ = 0;
  std::size_t mode_effort_ = 0;
};

}  // namespace ellipsa::solve
