#include "support.h"

#include <sys/wait.h>

#include <cstdlib>
#include <stdexcept>

#include "ellipsa/base/files.h"
#include "ellipsa/frontend/frontend.h"

namespace ellipsa::test {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "ellipsa-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void Scratch::write(const std::string& name, const std::string& text) const { write_file(path_ / name, text); }

std::filesystem::path project_root() {
  const char* root = std::getenv("ELLIPSA_ROOT");
  if (root == nullptr) throw std::runtime_error("ELLIPSA_ROOT is not set; run the tests through ctest");
  return root;
}

Outcome run(const std::string& command, const std::filesystem::path& folder) {
  const Scratch streams;
  setenv("ELLIPSA_FOLDER", folder.c_str(), 1);
  setenv("ELLIPSA_STREAMS", streams.path().c_str(), 1);
  const std::string script = R"(ellipsa() { "$ELLIPSA" "$@"; }; cd "$ELLIPSA_FOLDER" && { )" + command +
                             R"(; } >"$ELLIPSA_STREAMS/out" 2>"$ELLIPSA_STREAMS/err")";
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(streams.path() / "out"),
          read_file(streams.path() / "err")};
}

ir::Program compile(const std::string& source) { return frontend::compile({{"test.c", source}}, {}); }

model::Model model_of(const std::string& source, const propagate::Settings& settings) {
  ir::Program program = compile(source);
  return propagate::propagate(program, settings).model;
}

const ir::Function& function_named(const ir::Program& program, const std::string& name) {
  return program.functions.at(static_cast<std::size_t>(std::ranges::find(program.functions, name, &ir::Function::name) -
                                                       program.functions.begin()));
}

model::VariableId variable_named(const model::Model& model, const std::string& name) {
  const auto found = std::ranges::find(model.variables, name, &model::Variable::name);
  if (found == model.variables.end()) throw std::runtime_error("no variable " + name);
  return static_cast<model::VariableId>(found - model.variables.begin());
}

}  // namespace ellipsa::test
