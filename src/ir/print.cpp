#include <fmt/format.h>

#include "ellipsa/ir/program.h"

namespace ellipsa::ir {
namespace {

std::string operation(const Program& program, const Function& function, const Instruction& instruction) {
  switch (instruction.opcode) {
    case Opcode::Constant: return fmt::format("constant {}", static_cast<double>(instruction.number.value()));
    case Opcode::Copy: return "copy";
    case Opcode::Declare:
      return instruction.result == none ? "declare " + function.locals[instruction.symbol].name : "declare";
    case Opcode::Apply: return std::string(name_of(instruction.op));
    case Opcode::Global: return "global " + program.globals[instruction.symbol].name;
    case Opcode::Local: return "local " + function.locals[instruction.symbol].name;
    case Opcode::Function: return "function " + program.functions[instruction.symbol].name;
    case Opcode::Offset: return fmt::format("offset {}", instruction.bytes);
    case Opcode::Index: return fmt::format("index by {}", instruction.bytes);
    case Opcode::Load: return instruction.is_volatile ? "load volatile" : "load";
    case Opcode::Store: return "store";
    case Opcode::CopyBytes: return fmt::format("copy {} bytes", instruction.bytes);
    case Opcode::ZeroBytes: return fmt::format("zero {} bytes", instruction.bytes);
    case Opcode::Call: return "call";
    case Opcode::Unsupported: break;
  }
  return fmt::format("unsupported ({})", instruction.text);
}

std::string ending(const Exit& exit) {
  switch (exit.kind) {
    case Exit::Kind::Jump: return fmt::format("jump b{}", exit.targets[0]);
    case Exit::Kind::Branch: return fmt::format("branch r{} b{} b{}", exit.value, exit.targets[0], exit.targets[1]);
    case Exit::Kind::Return: return exit.value == none ? "return" : fmt::format("return r{}", exit.value);
    case Exit::Kind::Halt: break;
  }
  return "halt";
}

}  // namespace

std::string print(const Program& program, const Function& function) {
  std::string text = "function " + function.name;
  for (const Parameter& parameter : function.parameters)
    text += fmt::format(" {}=r{}", parameter.name, parameter.value);
  for (BlockId block = 0; block < function.blocks.size(); ++block) {
    text += fmt::format("\nb{}:\n", block);
    for (const Instruction& instruction : function.blocks[block].instructions) {
      text += "  ";
      if (instruction.result != none) text += fmt::format("r{}: {} = ", instruction.result, name_of(instruction.type));
      text += operation(program, function, instruction);
      for (const Register operand : instruction.operands) text += fmt::format(" r{}", operand);
      text += '\n';
    }
    text += "  " + ending(function.blocks[block].exit);
  }
  return text + '\n';
}

}  // namespace ellipsa::ir
