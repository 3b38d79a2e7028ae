#pragma once

#include <cstdint>
#include <vector>

namespace ellipsa {

/// The successors of each vertex.
using Digraph = std::vector<std::vector<std::uint32_t>>;

/// Strongly connected components, each sorted. A component comes after all that it has an edge to.
std::vector<std::vector<std::uint32_t>> strong_components(const Digraph& graph);

/// Whether a strongly connected component holds a cycle.
bool is_cyclic(const Digraph& graph, const std::vector<std::uint32_t>& component);

/// The vertices on paths from `roots`, the roots included.
std::vector<bool> reachable(const Digraph& graph, std::vector<std::uint32_t> roots);

Digraph reversed(const Digraph& graph);

}  // namespace ellipsa
