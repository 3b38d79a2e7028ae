#include "upstream.h"

#include <unordered_set>

#include "structure.h"

namespace ellipsa::solve {
namespace {

// A long cascade costs time in proportion to its length, because each section looks only this far back.
constexpr std::size_t most_loop_states = 48;
constexpr std::size_t most_states = 1200;

template <typename Item>
void add_missing(std::vector<Item>& to, const std::vector<Item>& items) {
  for (const Item& item : items) {
    if (std::ranges::find(to, item) == to.end()) to.push_back(item);
  }
}

}  // namespace

void Upstream::add_loop(const check::Region& own) {
  const auto shared = std::make_shared<const check::Region>(own);
  for (const VariableId state : own.states) loops_[state] = shared;
}

check::Region Upstream::extend(check::Region region, std::vector<NodeId> work, bool with_modes) {
  const model::Model& model = ranges_->model();
  std::unordered_set<NodeId> seen;
  std::size_t loop_states = 0;
  const auto enter = [&](const check::Region& part) {
    for (const VariableId state : part.states) {
      seen.insert(model.variables[state].leaf);
      work.push_back(model.variables[state].next);
    }
    for (const check::Reading& reading : part.readings) work.push_back(reading.argument);
  };
  enter(region);
  for (std::size_t i = 0; i < work.size(); ++i) {
    const NodeId id = work[i];
    const model::Node& node = model.nodes[id];
    if (!seen.insert(id).second) continue;
    if (!model.is_state(id)) {
      const bool has_modes = !region.splits.empty() || !region.clocks.empty();
      if (const auto operands = linear_operands(*ranges_, id)) work.insert(work.end(), operands->begin(), operands->end());
      else if (node.chooses() && (with_modes || has_modes)) work.insert(work.end(), node.operands.begin() + 1, node.operands.end());
      continue;
    }
    if (!(*ranges_)[id].is_bounded() || (*ranges_)[id].is_point() || region.states.size() >= most_states) continue;
    const check::Region delay{.states = {node.index}};
    const check::Region* part = is_delay_[node.index] ? &delay : loops_[node.index].get();
    if (part == nullptr || (!with_modes && (!part->splits.empty() || !part->clocks.empty()))) continue;
    if (part != &delay && loop_states >= most_loop_states) continue;
    loop_states += part == &delay ? 0 : part->states.size();
    region.states.insert(region.states.end(), part->states.begin(), part->states.end());
    region.readings.insert(region.readings.end(), part->readings.begin(), part->readings.end());
    add_missing(region.splits, part->splits);
    add_missing(region.clocks, part->clocks);
    enter(*part);
  }
  effort_ += work.size();
  return region;
}

std::vector<check::Region> Upstream::regions(const check::Region& own, const std::vector<NodeId>& roots) {
  std::vector<check::Region> all{extend(own, roots, true)};
  const auto add = [&](check::Region region) {
    if (region.states.size() != all.back().states.size()) all.push_back(std::move(region));
  };
  if (all.front().splits.size() + all.front().clocks.size() == own.splits.size() + own.clocks.size()) all.clear();
  if (all.empty()) all.push_back(extend(own, roots, false));
  else add(extend(own, roots, false));
  add(own);
  return all;
}

}  // namespace ellipsa::solve
