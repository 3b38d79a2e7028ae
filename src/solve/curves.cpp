#include <map>

#include "ellipsa/check/cases.h"
#include "ellipsa/check/evaluate.h"
#include "structure.h"

namespace ellipsa::solve {
namespace {

/// Samples a curve that is a function of its argument. Samples only propose a slope: the checker bounds what is left.
class Samples {
 public:
  Samples(const check::Ranges& ranges, const Curve& curve)
      : ranges_(&ranges),
        curve_(curve),
        interior_(check::cone(ranges.model(), {curve.node}, 2000, [&](NodeId id) { return id > curve.argument; })) {
    std::ranges::sort(interior_);
  }

  [[nodiscard]] Real at(Real v) const {
    std::map<NodeId, Interval> values{{curve_.argument, Interval::point(v)}};
    for (const NodeId id : interior_) {
      const model::Node& node = ranges_->node(id);
      const Interval value = check::evaluate(ranges_->model(), node, [&](std::size_t i) {
        const auto known = values.find(node.operands[i]);
        return known != values.end() ? known->second : (*ranges_)[node.operands[i]];
      });
      values[id] = value;
    }
    return values[curve_.node].is_bounded() ? values[curve_.node].middle() : 0;
  }

  [[nodiscard]] Real chord(Real half_width) const { return (at(half_width) - at(-half_width)) / (2 * half_width); }

  /// The slopes of the chords from zero to points of `range`, near and far.
  [[nodiscard]] Interval sector(const Interval& range) const {
    const bool is_integer = ir::is_integer(ranges_->node(curve_.argument).type);
    const Real origin = at(0);
    Interval slopes = Interval::empty();
    for (const Real end : {std::max(range.lo, -1e12L), std::min(range.hi, 1e12L)}) {
      for (int i = 0; i < 48; ++i) {
        const Real share = i < 32 ? 1 - static_cast<Real>(i) / 32 : std::exp2(static_cast<Real>(26 - i));
        const Real v = is_integer ? std::round(end * share) : end * share;
        if (v != 0) slopes = hull(slopes, Interval::point((at(v) - origin) / v));
      }
    }
    return slopes.is_empty() ? Interval::point(chord(is_integer ? 1 : 0x1p-20L)) : slopes;
  }

 private:
  const check::Ranges* ranges_;
  Curve curve_;
  std::vector<NodeId> interior_;
};

/// Drops the noise of rounding from a sampled slope.
Real snapped(Real slope) { return std::abs(slope - std::round(slope)) < 1e-6L ? std::round(slope) : slope; }

Interval factor_of(const check::Ranges& ranges, const Curve& curve) {
  const model::Node& node = ranges.node(curve.node);
  if (node.kind == model::Node::Kind::Sector) return ranges.model().sectors[node.index];
  if (node.is(ir::Operator::Div)) return Interval::point(1) / ranges[node.operands[1]];
  return ranges[node.operands[node.operands[0] == curve.argument ? 1 : 0]];
}

}  // namespace

std::optional<check::Reading> read_curve(const check::Ranges& ranges, const Curve& curve, Slope slope) {
  Interval slopes;
  if (!curve.is_function) {
    slopes = factor_of(ranges, curve);
  } else if (const Samples samples(ranges, curve); slope == Slope::Near) {
    slopes = Interval::point(snapped(samples.chord(ir::is_integer(ranges.node(curve.argument).type) ? 1 : 0x1p-12L)));
  } else if (slope == Slope::Far) {
    slopes = Interval::point(snapped(samples.chord(
        ir::is_integer(ranges.node(curve.argument).type) ? ir::highest(ranges.node(curve.argument).type) : 0x1p40L)));
  } else {
    slopes = samples.sector(ranges[curve.argument]);
  }
  if (!slopes.is_bounded() || slopes.is_zero()) return std::nullopt;
  return check::Reading{curve.node, curve.argument, slopes.middle(), slope == Slope::Sector ? slopes.radius() : 0};
}

}  // namespace ellipsa::solve
