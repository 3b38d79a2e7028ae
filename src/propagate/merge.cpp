#include "merge.h"

#include <span>

namespace ellipsa::propagate {
namespace {

using model::Graph;

NodeId conjunction_from(Graph& graph, const Path& path, std::size_t depth) {
  NodeId all = Graph::yes;
  for (std::size_t i = path.conditions.size(); i > depth; --i) all = graph.both(path.conditions[i - 1], all);
  return all;
}

/// The two share their first `depth` conditions.
void absorb(Machine& machine, Path& kept, const Path& other, std::size_t depth, const std::vector<ir::Register>& live) {
  Graph& graph = machine.graph;
  const NodeId here = conjunction_from(graph, kept, depth);
  const NodeId there = conjunction_from(graph, other, depth);
  const bool forks = kept.conditions.size() > depth && other.conditions.size() > depth &&
                     graph.are_opposite(kept.conditions[depth], other.conditions[depth]);
  const NodeId is_other = forks ? other.conditions[depth] : there;
  kept.conditions.resize(depth);
  kept.guards.resize(depth);
  machine.restrict_to(kept, graph.either(here, there));

  // Reading bytes as another type can raise an obligation, which belongs to the path that has those bytes.
  const auto read = [&](const Path& side, NodeId when, Address address, Scalar type) {
    machine.path = {.conditions = {when}, .guards = {graph.both(kept.guard(), when)}, .memory = {}, .registers = {}};
    return machine.get(side.memory, address, type);
  };
  for (const ir::Register each : live) {
    if (kept.registers[each] != other.registers[each])
      kept.registers[each] = machine.select(is_other, other.registers[each], kept.registers[each]);
  }
  Memory merged = kept.memory;
  machine.for_each_difference(kept.memory, other.memory, [&](Address address, Scalar type) {
    const Value theirs = read(other, is_other, address, type);
    const Value ours = read(kept, graph.negate(is_other), address, type);
    merged.put(address, machine.select(is_other, theirs, ours), machine.program->size_of(type));
  });
  kept.memory = std::move(merged);
}

/// The paths are sorted by their conditions and share the first `depth`. They merge in the reverse of how they forked.
Path merge_sorted(Machine& machine, std::span<Path> paths, std::size_t depth, const std::vector<ir::Register>& live) {
  if (paths.size() == 1) return std::move(paths.front());
  const auto at = [&](const Path& path) { return depth < path.conditions.size() ? path.conditions[depth] : none; };
  while (at(paths.front()) != none && at(paths.front()) == at(paths.back())) ++depth;
  std::optional<Path> result;
  while (!paths.empty()) {
    std::size_t count = 1;
    while (count < paths.size() && at(paths[count]) != none && at(paths[count]) == at(paths.front())) ++count;
    Path group = merge_sorted(machine, paths.first(count), depth + 1, live);
    if (result)
      absorb(machine, *result, group, depth, live);
    else
      result = std::move(group);
    paths = paths.subspan(count);
  }
  return std::move(result).value_or(Path{});
}

}  // namespace

Path merge(Machine& machine, std::vector<Path> paths, const std::vector<ir::Register>& live) {
  std::ranges::stable_sort(paths, {}, &Path::conditions);
  return merge_sorted(machine, paths, 0, live);
}

std::vector<Path> merge_alike(Machine& machine, std::vector<Path> paths, const std::vector<ir::Register>& live,
                              const std::vector<ir::Register>& indices, std::size_t most) {
  if (paths.size() == 1) return paths;
  std::map<std::vector<std::uint64_t>, std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::vector<std::uint64_t> key;
    for (const ir::Register each : indices) {
      const Value& value = paths[i].registers[each];
      key.push_back(value.kind == Value::Kind::Number ? value.bits : none);
    }
    groups[key].push_back(i);
  }
  std::vector<Path> result;
  if (groups.size() > most) {
    result.push_back(merge(machine, std::move(paths), live));
    return result;
  }
  for (const auto& [key, members] : groups) {
    std::vector<Path> group;
    for (const std::size_t i : members) group.push_back(std::move(paths[i]));
    result.push_back(merge(machine, std::move(group), live));
  }
  return result;
}

bool Widening::widen(Machine& machine, Path& path, const std::vector<ir::Register>& live) {
  const std::string reason = "no bound was found on the passes of this loop";
  machine.path = {.conditions = path.conditions, .guards = path.guards, .memory = {}, .registers = {}};
  if (!previous_) {
    machine.fault(Fault::Unmodelled, Machine::always, reason);
    previous_ = path;
    return true;
  }
  bool has_grown = false;
  for (const ir::Register each : live) {
    if (path.registers[each] != previous_->registers[each]) has_grown = registers_.insert(each).second || has_grown;
  }
  machine.for_each_difference(path.memory, previous_->memory, [&](Address address, Scalar type) {
    const auto [place, is_new] = places_.try_emplace(address, type);
    const bool is_wider = machine.program->size_of(type) > machine.program->size_of(place->second);
    if (is_wider) place->second = type;
    has_grown = has_grown || is_new || is_wider;
  });
  if (!has_grown) return false;
  for (const ir::Register each : registers_)
    path.registers[each] = machine.unmodelled(path.registers[each].type, reason);
  for (const auto& [address, type] : places_)
    path.memory.put(address, machine.unmodelled(type, reason), machine.program->size_of(type));
  previous_ = path;
  return true;
}

}  // namespace ellipsa::propagate
