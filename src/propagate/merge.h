#pragma once

#include "machine.h"

namespace ellipsa::propagate {

/// One path for several that exclude each other. Of their registers, only those in `live` keep a meaning.
Path merge(Machine& machine, std::vector<Path> paths, const std::vector<ir::Register>& live);

/// Merges the paths that agree on the constants in `indices`, or all of them if more than `most` would be left.
/// An index that is enumerated in this way keeps a table's search exact.
std::vector<Path> merge_alike(Machine& machine, std::vector<Path> paths, const std::vector<ir::Register>& live,
                              const std::vector<ir::Register>& indices, std::size_t most);

/// Ends the unrolling of a loop: what a pass changes becomes any value, until a pass changes nothing else.
class Widening {
 public:
  /// Whether another pass is needed, from `path` as this leaves it.
  bool widen(Machine& machine, Path& path, const std::vector<ir::Register>& live);

 private:
  std::optional<Path> previous_;
  std::set<ir::Register> registers_;
  std::map<Address, Scalar> places_;
};

}  // namespace ellipsa::propagate
