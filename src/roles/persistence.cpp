#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "ellipsa/ir/flow.h"
#include "ellipsa/roles/roles.h"

namespace ellipsa::roles {
namespace {

using ir::none;
using ir::Register;

/// Pieces of a variable's life: one from each assignment, and one from each block that it is live into.
/// Piece r, below the number of registers, is all of temporary r.
class Pieces {
 public:
  explicit Pieces(const ir::Function& function) : is_named_(function.registers.size(), false) {
    for (const ir::Local& local : function.locals) {
      if (local.home != none) is_named_[local.home] = true;
    }
    for (Register value = 0; value < is_named_.size(); ++value) add(value);
  }

  std::uint32_t begin(Register value) { return is_named_[value] ? add(value) : value; }
  [[nodiscard]] bool is_named(std::uint32_t piece) const { return piece >= is_named_.size(); }
  [[nodiscard]] std::size_t size() const { return parent_.size(); }
  [[nodiscard]] Register home(std::uint32_t piece) const { return home_[piece]; }
  void join(std::uint32_t a, std::uint32_t b) { parent_[find(a)] = find(b); }
  std::uint32_t find(std::uint32_t piece) {
    while (parent_[piece] != piece) piece = parent_[piece] = parent_[parent_[piece]];
    return piece;
  }

 private:
  std::uint32_t add(Register value) {
    home_.push_back(value);
    parent_.push_back(static_cast<std::uint32_t>(parent_.size()));
    return parent_.back();
  }

  std::vector<bool> is_named_;
  std::vector<Register> home_;
  std::vector<std::uint32_t> parent_;
};

struct Definition {
  std::uint32_t piece;
  std::vector<std::uint32_t> sources;
  ir::BlockId block;
  const ir::Instruction* instruction;
};

/// `i = i + 1` continues the range that it reads, through however many temporaries.
void join_redefinitions(const std::vector<Definition>& definitions, Pieces& pieces) {
  Digraph sources(pieces.size());
  for (const Definition& each : definitions)
    sources[each.piece].insert(sources[each.piece].end(), each.sources.begin(), each.sources.end());
  for (const Definition& each : definitions) {
    if (!pieces.is_named(each.piece)) continue;
    std::vector<std::uint32_t> work = each.sources;
    std::set<std::uint32_t> seen;
    while (!work.empty()) {
      const std::uint32_t source = work.back();
      work.pop_back();
      if (pieces.home(source) == pieces.home(each.piece)) pieces.join(source, each.piece);
      if (!pieces.is_named(source) && seen.insert(source).second)
        work.insert(work.end(), sources[source].begin(), sources[source].end());
    }
  }
}

/// An index is an integer that goes into a subscript, directly or through other integers.
void mark_indices(const ir::Function& function, const std::vector<Definition>& definitions, Pieces& pieces,
                  Persistence& result) {
  std::vector<bool> is_loaded(pieces.size(), false);
  for (const Definition& each : definitions)
    is_loaded[pieces.find(each.piece)] = each.instruction->opcode == ir::Opcode::Load;
  for (const Definition& each : definitions) {
    if (each.instruction->opcode != ir::Opcode::Index) continue;
    std::vector<std::pair<std::uint32_t, bool>> work{{pieces.find(each.sources[1]), true}};
    while (!work.empty()) {
      const auto [id, directly] = work.back();
      work.pop_back();
      Persistence::Range& range = result.ranges[id];
      if (!ir::is_integer(function.registers[range.home]) ||
          (range.subscript.line != 0 && (range.is_used_directly || !directly)))
        continue;
      range.subscript = each.instruction->where;
      range.is_used_directly = directly;
      if (is_loaded[id] || range.subscript.line == 0) continue;
      for (const std::uint32_t source : result.data[id]) work.emplace_back(source, directly && !pieces.is_named(id));
    }
  }
}

}  // namespace

Persistence find_persistence(const ir::Function& function) {
  Persistence result;
  result.live = ir::live_registers(function);
  Pieces pieces(function);
  std::vector<std::vector<std::uint32_t>> entering(function.blocks.size());
  for (ir::BlockId block = 0; block < function.blocks.size(); ++block) {
    for (const Register value : result.live[block]) entering[block].push_back(pieces.begin(value));
  }
  std::vector<Definition> definitions;
  std::vector<std::uint32_t> current(function.registers.size());
  for (ir::BlockId block = 0; block < function.blocks.size(); ++block) {
    for (std::size_t i = 0; i < entering[block].size(); ++i) current[result.live[block][i]] = entering[block][i];
    for (const ir::Instruction& instruction : function.blocks[block].instructions) {
      if (instruction.result == none) continue;
      std::vector<std::uint32_t> sources;
      sources.reserve(instruction.operands.size());
      for (const Register operand : instruction.operands) sources.push_back(current[operand]);
      current[instruction.result] = pieces.begin(instruction.result);
      definitions.push_back({current[instruction.result], std::move(sources), block, &instruction});
    }
    const ir::Exit& exit = function.blocks[block].exit;
    result.tested.push_back(exit.kind == ir::Exit::Kind::Branch ? current[exit.value] : none);
    for (const ir::BlockId next : exit.successors()) {
      for (std::size_t i = 0; i < entering[next].size(); ++i)
        pieces.join(entering[next][i], current[result.live[next][i]]);
    }
  }
  join_redefinitions(definitions, pieces);

  result.ranges.resize(pieces.size());
  result.data.resize(pieces.size());
  result.assigned.resize(function.blocks.size());
  for (std::uint32_t piece = 0; piece < pieces.size(); ++piece) result.ranges[piece].home = pieces.home(piece);
  for (const Definition& each : definitions) {
    if (each.instruction->opcode == ir::Opcode::Declare) continue;
    const std::uint32_t id = pieces.find(each.piece);
    Persistence::Range& range = result.ranges[id];
    if (range.block == none || each.instruction->where < range.where) {
      range.block = each.block;
      range.where = each.instruction->where;
    }
    result.assigned[each.block].push_back(id);
    for (const std::uint32_t source : each.sources) result.data[id].push_back(pieces.find(source));
  }
  mark_indices(function, definitions, pieces, result);
  result.indices.resize(function.blocks.size());
  for (ir::BlockId block = 0; block < function.blocks.size(); ++block) {
    if (result.tested[block] != none) result.tested[block] = pieces.find(result.tested[block]);
    for (std::size_t i = 0; i < entering[block].size(); ++i) {
      if (result.ranges[pieces.find(entering[block][i])].subscript.line != 0)
        result.indices[block].push_back(result.live[block][i]);
    }
  }
  return result;
}

}  // namespace ellipsa::roles
