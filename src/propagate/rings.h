#pragma once

#include "ellipsa/model/model.h"

namespace ellipsa::propagate {

/// Turns each read of a ring buffer that stays a fixed distance behind the write into a tap of a delay line. The cells
/// stay as they are. This changes nodes in place, so no node may be built through a Graph afterwards.
void rotate_rings(model::Model& model);

}  // namespace ellipsa::propagate
