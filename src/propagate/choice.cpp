#include "machine.h"

namespace ellipsa::propagate {

using Kind = Value::Kind;
using model::Graph;

Value Machine::value_of(NodeId id) const {
  return graph.is_constant(id) ? Value::of(graph[id].number)
                               : Value{.kind = Kind::Node, .type = graph[id].type, .ref = id};
}

NodeId Machine::node_of(const Value& value, NodeId when) {
  if (value.kind == Kind::Node) return value.ref;
  if (value.kind == Kind::Number && !value.is_special()) return graph.constant(value.number());
  if (value.kind == Kind::Choice && value.type != Scalar::Pointer) {
    const Choice choice = choices_[value.ref];
    const NodeId rest = node_of(choice.alternatives[0], when);
    const bool is_undefined = choice.alternatives[1].kind == Kind::Undefined;
    fault(is_undefined ? Fault::Uninitialized : Fault::Invalid, graph.both(when, choice.selector),
          is_undefined ? "an uninitialised value is kept" : "an infinity or a NaN is kept",
          graph.is_constant(rest) ? none : rest);
    return rest;
  }
  if (value.kind == Kind::Undefined)
    fault(Fault::Uninitialized, when, "an uninitialised value is kept");
  else if (value.kind == Kind::Number)
    fault(Fault::Invalid, when, "an infinity or a NaN is kept");
  else if (value.kind != Kind::Nothing)
    give_up("a pointer used as a number", when);
  return graph.constant(value.type == Scalar::Pointer ? Scalar::U8 : value.type, 0);
}

std::pair<NodeId, Value> Machine::split(const Value& value, const Value& special) {
  if (value == special) return {Graph::yes, Value::blank(Kind::Nothing, value.type)};
  if (value.kind != Kind::Choice || value.type == Scalar::Pointer) return {Graph::no, value};
  const Choice choice = choices_[value.ref];
  if (choice.alternatives[1] == special) return {choice.selector, choice.alternatives[0]};
  const auto [flag, rest] = split(choice.alternatives[0], special);
  if (flag == Graph::no) return {Graph::no, value};
  return {graph.both(graph.negate(choice.selector), flag), select(choice.selector, choice.alternatives[1], rest)};
}

Value Machine::choose(NodeId selector, std::int64_t first, std::vector<Value> alternatives) {
  spend();
  if (graph.is_constant(selector)) {
    const Real entry = std::clamp<Real>(graph[selector].number.value() - static_cast<Real>(first), 0,
                                        static_cast<Real>(alternatives.size() - 1));
    return alternatives[static_cast<std::size_t>(entry)];
  }
  // Where the run does not get to, any value will do: a neighbour's.
  const auto reached = std::ranges::find_if(alternatives, [](const Value& each) { return each.kind != Kind::Nothing; });
  if (reached == alternatives.end()) return alternatives.front();
  Value last = *reached;
  for (Value& each : alternatives) last = each = each.kind == Kind::Nothing ? last : each;
  if (std::ranges::count(alternatives, last) == std::ssize(alternatives)) return last;

  const auto typed = std::ranges::find_if(alternatives, [](const Value& each) { return each.kind != Kind::Undefined; });
  const Scalar type = typed == alternatives.end() ? last.type : typed->type;
  const auto keep = [&](Choice choice) {
    choices_.push_back(std::move(choice));
    return Value{.kind = Kind::Choice, .type = type, .ref = static_cast<std::uint32_t>(choices_.size() - 1)};
  };
  if (type == Scalar::Pointer) return keep({selector, first, std::move(alternatives)});

  std::vector<NodeId> nodes;
  const auto odd = std::ranges::find_if(
      alternatives, [](const Value& each) { return each.is_special() || each.kind == Kind::Choice; });
  if (odd == alternatives.end()) {
    for (const Value& each : alternatives) nodes.push_back(node_of(each));
    return value_of(graph.table(selector, first, std::move(nodes)));
  }
  const Value special = odd->kind == Kind::Choice ? choices_[odd->ref].alternatives[1] : *odd;
  for (Value& each : alternatives) {
    const auto [flag, rest] = split(each, special);
    nodes.push_back(flag);
    each = rest;
  }
  const NodeId flag = graph.table(selector, first, std::move(nodes));
  const Value rest = choose(selector, first, std::move(alternatives));
  if (graph.is_constant(flag)) return flag == Graph::yes ? special : rest;
  return keep({flag, 0, {rest, special}});
}

Value Machine::map(const Value& value, NodeId when, const Mapping& mapping) {
  if (value.kind != Kind::Choice) return value.kind == Kind::Nothing ? value : mapping(value, when);
  Choice choice = choices_[value.ref];
  std::int64_t at = choice.first;
  for (Value& each : choice.alternatives) {
    const NodeId narrowed = graph.both(when, graph.equals(choice.selector, static_cast<Real>(at++)));
    each = narrowed == Graph::no ? Value::blank(Kind::Nothing, each.type) : map(each, narrowed, mapping);
  }
  return choose(choice.selector, choice.first, std::move(choice.alternatives));
}

Value Machine::defined(const Value& value) {
  if (value.kind != Kind::Undefined && value.kind != Kind::Choice) return value;
  bool is_whole = true;
  const Value rest = map(value, always, [&](const Value& each, NodeId when) {
    if (each.kind != Kind::Undefined) return each;
    is_whole = false;
    return fault(Fault::Uninitialized, when, "a variable is read before it is given a value");
  });
  return is_whole ? value : rest;
}

}  // namespace ellipsa::propagate
