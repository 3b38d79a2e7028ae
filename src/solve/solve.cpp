#include "ellipsa/solve/solve.h"

#include "loop.h"
#include "tighten.h"

namespace ellipsa::solve {

Solution solve(const model::Model& model, const Options& options) {
  check::Ranges ranges(model);
  Upstream upstream(ranges);
  Tightener tightener(ranges, upstream, options);
  Solution solution;
  const Digraph graph = model::dependences(model);
  for (std::vector<NodeId>& nodes : strong_components(graph)) {
    const NodeId first = nodes.front();
    if (is_cyclic(graph, nodes)) {
      Cycle cycle(ranges, std::move(nodes));
      std::vector<Lemma>& lemmas = solution.certificate.lemmas;
      const std::size_t before = lemmas.size();
      const Component& component = solution.components.emplace_back(solve_loop(cycle, upstream, options, lemmas));
      tightener.bound_inside(cycle, lemmas, before);
      if (!component.timed_out && lemmas.size() > before) add_invariant(cycle, upstream, lemmas);
    } else if (model.is_state(first)) {
      ranges[first] = ranges.image(model.nodes[first].index);
      upstream.add_delay(model.nodes[first].index);
    } else {
      tightener.bound(first, solution.certificate.lemmas);
    }
  }
  for (const model::Variable& variable : model.variables) solution.certificate.box.push_back(ranges[variable.leaf]);
  return solution;
}

}  // namespace ellipsa::solve
