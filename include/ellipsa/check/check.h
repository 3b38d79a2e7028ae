#pragma once

#include <optional>

#include "ellipsa/base/deadline.h"
#include "ellipsa/check/ranges.h"

namespace ellipsa::check {

/// What the checker confirms. It holds in every run until an obligation is broken, and so for ever if none is open.
struct Confirmation {
  Ranges ranges;
  std::vector<std::size_t> open_obligations{};
};

/// The parts of a certificate that do not follow from it. Nothing is confirmed then.
struct Rejection {
  std::vector<std::size_t> lemmas;
  std::vector<VariableId> states;
};

/// Assumes the box and all claims, and shows each of them again, with the initial state and the obligations.
///
/// The induction is on the step, and within a step on the order of the nodes: what is shown of a node rests on earlier
/// steps and on earlier nodes only.
std::variant<Confirmation, Rejection> confirm(const model::Model& model, const Certificate& certificate,
                                              const Deadline& deadline = {});

/// A bound on a node, cut to what its type and its operands allow.
Interval sharpened(const Ranges& ranges, NodeId id, const Interval& bound);

/// Whether a lemma's method shows its claims.
bool is_shown(const Ranges& ranges, const Lemma& lemma);

/// The bound that a lemma's method gives for each of its claims' nodes. With `stops_early`, a sum ends as soon as it
/// shows its claim.
std::optional<std::vector<Interval>> bounds_from(const Ranges& ranges, const Lemma& lemma, bool stops_early,
                                                 const Deadline& deadline);

}  // namespace ellipsa::check
