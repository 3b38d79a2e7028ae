#pragma once

#include "harness.h"
#include "ports.h"

namespace ellipsa::propagate {

/// Data that is declared and never defined is an input. Throws InputError if it is plainly the numbers of a file that
/// was left out.
void require_definition(const Object& object, const ir::Program& program);

/// The scalars in memory that stay symbolic: those that the step changes, and its inputs. All others are folded.
///
/// Every cell starts as a constant. A run of the step that writes one, or reads one that looks like an input, shows
/// that role to be wrong, and the step runs again. A run that shows nothing new covers every later step.
class Cells {
 public:
  /// `start` is the machine as init left it.
  explicit Cells(const Machine& start) : start_(&start) {}

  /// Puts a symbol into each cell, before a step.
  void open(Machine& machine);
  /// Whether the step that has just run showed a role to be wrong.
  bool correct(Machine& machine);
  /// Gives the variables their kinds, first values and next values.
  void close(Machine& machine);

 private:
  struct Cell {
    Place place;
    Value first;
    std::vector<Value> pointers{};  ///< A pointer is a state that counts along these.
    NodeId leaf = none;
    NodeId is_first = none;  ///< If the first value is special, the state that says that the cell still holds it.
  };

  [[nodiscard]] bool covers(Address address, Address size) const;
  [[nodiscard]] bool is_written(const Place& place) const;
  [[nodiscard]] bool is_zero(ObjectId object, std::int64_t begin, std::int64_t end) const;
  bool looks_like_input(Machine& machine, const Place& place);
  bool consider(Machine& machine, const Place& place);
  bool add_pointers(Machine& machine, Cell& cell);
  void close_cell(Machine& machine, const Cell& cell);
  void for_each_touched(Machine& machine, const std::function<void(const Place&)>& visit) const;
  void list_the_rest(Machine& machine);

  const Machine* start_;
  std::map<Address, Cell> cells_;
  std::map<Address, ir::Location> written_;
  std::map<std::pair<Address, Address>, bool> zero_groups_;
};

}  // namespace ellipsa::propagate
