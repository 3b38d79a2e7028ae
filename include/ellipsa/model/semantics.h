#pragma once

#include <optional>

#include "ellipsa/model/model.h"

/// What an Apply node computes, on intervals. For one operand, `b` is ignored.
namespace ellipsa::model {

/// The finite values of a type.
Interval range_of(ir::Scalar type);

/// The result before it is rounded or wrapped into its type.
Interval exact_result(const Node& node, const Interval& a, const Interval& b);

/// The node's value.
Interval result(const Node& node, Interval a, Interval b, Arithmetic arithmetic);

/// A bound on the distance from a float's value to its exact result.
Real rounding_error(const Node& node, const Interval& a, const Interval& b, Arithmetic arithmetic);

/// What wrapping adds to an integer's exact result, if that is one number over the whole interval.
std::optional<Real> wrap_offset(const Node& node, const Interval& exact);

/// The least interval with ends in the type that holds `range`; for an integer type, that holds its integers.
Interval fit(const Interval& range, ir::Scalar type);

/// A libm function's mathematical values, over the part of the arguments where it is defined.
Interval libm_range(ir::Operator op, const Interval& a, const Interval& b);

/// Narrows the operands to those for which the node's value can lie in `value`.
void narrow(const Node& node, const Interval& value, Interval& a, Interval& b, const Model& model);

}  // namespace ellipsa::model
