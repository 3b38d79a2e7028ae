#pragma once

#include <variant>
#include <vector>

#include "ellipsa/domain/ellipsoid.h"
#include "ellipsa/model/model.h"

/// What the solver hands to the checker. Nothing in it is believed.
namespace ellipsa::check {

using domain::Interval;
using domain::Matrix;
using domain::Rational;
using domain::Real;
using model::NodeId;
using model::none;
using model::VariableId;

/// A nonlinear node, read as slope * argument + s + r with abs s <= spread * abs argument. The checker bounds r.
struct Reading {
  NodeId node = none;
  NodeId argument = none;
  Real slope = 0;
  Real spread = 0;
};

/// An integer state whose value is followed exactly, or modulo a power of two if `modulus` is not zero.
struct Clock {
  VariableId state = none;
  std::uint64_t modulus = 0;
  auto operator<=>(const Clock&) const = default;
};

/// States that are taken as one linear system. All else that they read is a signal with a range.
struct Region {
  std::vector<VariableId> states{};
  std::vector<Reading> readings{};
  std::vector<NodeId> splits{};  ///< Each combination of the values of these conditions is a mode.
  std::vector<Clock> clocks{};
};

/// The multipliers of one mode's constraint: `a` for the ellipsoid, and one for each fact in order.
struct Multipliers {
  Rational a;
  std::vector<Rational> facts;
};

/// The region's states stay in center + set.
struct Invariant {
  domain::Direct set;
  std::vector<Real> center;
  std::vector<Multipliers> modes;  ///< One for each mode, then one for the initial state.
};

/// Split on guards, and subdivide.
struct ByCases {
  std::vector<std::vector<NodeId>> interiors;  ///< For each claim, the nodes that are computed anew in each case.
  std::size_t budget = 0;
};

/// Sum the impulse response.
struct ByResponse {
  Region region;
  std::size_t budget = 0;
};

struct ByEllipsoids {
  Region region;
  std::vector<Invariant> invariants;
};

/// A node lies in `range` in every step.
struct Claim {
  NodeId node = none;
  Interval range;
};

struct Lemma {
  std::vector<Claim> claims;
  std::variant<ByCases, ByResponse, ByEllipsoids> method;
};

struct Certificate {
  std::vector<Interval> box;  ///< For each variable. Only those of the states count.
  std::vector<Lemma> lemmas;
};

}  // namespace ellipsa::check
