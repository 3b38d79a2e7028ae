#pragma once

#include <optional>
#include <unordered_map>

#include "ellipsa/check/ranges.h"

namespace ellipsa::check {

/// The ranges of nodes once a mode has fixed its conditions and its clocks.
class ModeValues {
 public:
  explicit ModeValues(const Ranges& ranges) : ranges_(&ranges) {}

  void fix(NodeId id, Real value) { fixed_[id] = Interval::point(value); }
  void fix(const Clock& clock, Real value);

  Interval range(NodeId id, int depth = 24);
  /// What a clock reads when its state has the value of this node, if the mode decides that.
  std::optional<Real> reading(const Clock& clock, NodeId id);

 private:
  std::optional<std::uint64_t> residue(NodeId id, std::uint64_t modulus, int depth);

  const Ranges* ranges_;
  std::unordered_map<NodeId, Interval> fixed_;
  std::unordered_map<NodeId, Interval> derived_;
  std::unordered_map<NodeId, std::pair<std::uint64_t, std::uint64_t>> residues_;  ///< A value and its modulus.
};

}  // namespace ellipsa::check
