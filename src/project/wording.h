#pragma once

#include "analysis.h"

/// The sentences of findings.
namespace ellipsa::project {

/// `loop` is the variable's own feedback loop, if it is in one.
report::Finding describe_growth(const Analysis& analysis, const refute::Growth& growth, const solve::Component* loop);

report::Finding describe_violation(const Analysis& analysis, const refute::Violation& violation, VariableId variable);

/// An obligation that is neither shown nor broken.
report::Finding describe_doubt(const Analysis& analysis, const model::Obligation& obligation, VariableId variable);

/// A loop that is neither bounded nor shown to grow.
report::Finding describe_unbounded(const Analysis& analysis, const solve::Component& loop, VariableId variable);

}  // namespace ellipsa::project
