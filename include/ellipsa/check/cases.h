#pragma once

#include <functional>

#include "ellipsa/check/ranges.h"

namespace ellipsa::check {

/// Asks for the values of target - slope * argument where the premises hold.
struct Question {
  NodeId target = none;
  std::vector<NodeId> interior{};  ///< Computed anew in each case. What they read is only known by its range.
  std::vector<Claim> premises{};
  NodeId argument = none;
  Interval slope{};
};

/// Branch and bound, on guards first and then on halves of ranges. Each side is refined until it lies in `goal`, or
/// plainly cannot, or has used `budget` cases. Empty if the premises cannot hold. The target's own range is not used.
Interval enclose(const Ranges& ranges, const Question& question, const Interval& goal, std::size_t budget);

/// Up to `most` of the computed nodes nearest below `roots`, the roots included, that `admits` lets in.
std::vector<NodeId> cone(const model::Model& model, const std::vector<NodeId>& roots, std::size_t most,
                         const std::function<bool(NodeId)>& admits);

}  // namespace ellipsa::check
