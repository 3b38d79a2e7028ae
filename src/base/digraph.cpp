#include "ellipsa/base/digraph.h"

#include <algorithm>
#include <limits>

namespace ellipsa {

// Tarjan's algorithm, on an explicit stack because a delay line is a path of thousands of vertices.
std::vector<std::vector<std::uint32_t>> strong_components(const Digraph& graph) {
  constexpr std::uint32_t finished = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> number(graph.size(), 0);
  std::vector<std::uint32_t> low(graph.size(), 0);
  std::vector<std::uint32_t> open;
  std::vector<std::pair<std::uint32_t, std::size_t>> calls;
  std::vector<std::vector<std::uint32_t>> components;
  std::uint32_t count = 0;
  const auto enter = [&](std::uint32_t vertex) {
    number[vertex] = low[vertex] = ++count;
    open.push_back(vertex);
    calls.emplace_back(vertex, 0);
  };
  for (std::uint32_t root = 0; root < graph.size(); ++root) {
    if (number[root] == 0) enter(root);
    while (!calls.empty()) {
      const std::uint32_t vertex = calls.back().first;
      if (calls.back().second < graph[vertex].size()) {
        const std::uint32_t next = graph[vertex][calls.back().second++];
        if (number[next] == 0)
          enter(next);
        else
          low[vertex] = std::min(low[vertex], number[next]);
        continue;
      }
      calls.pop_back();
      if (!calls.empty()) low[calls.back().first] = std::min(low[calls.back().first], low[vertex]);
      if (low[vertex] != number[vertex]) continue;
      auto& component = components.emplace_back();
      while (number[vertex] != finished) {
        component.push_back(open.back());
        number[open.back()] = finished;
        open.pop_back();
      }
      std::ranges::sort(component);
    }
  }
  return components;
}

bool is_cyclic(const Digraph& graph, const std::vector<std::uint32_t>& component) {
  return component.size() > 1 || std::ranges::count(graph[component.front()], component.front()) > 0;
}

std::vector<bool> reachable(const Digraph& graph, std::vector<std::uint32_t> roots) {
  std::vector<bool> seen(graph.size(), false);
  while (!roots.empty()) {
    const std::uint32_t vertex = roots.back();
    roots.pop_back();
    if (seen[vertex]) continue;
    seen[vertex] = true;
    roots.insert(roots.end(), graph[vertex].begin(), graph[vertex].end());
  }
  return seen;
}

Digraph reversed(const Digraph& graph) {
  Digraph result(graph.size());
  for (std::uint32_t from = 0; from < graph.size(); ++from) {
    for (const std::uint32_t to : graph[from]) result[to].push_back(from);
  }
  return result;
}

}  // namespace ellipsa
