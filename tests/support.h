#pragma once

#include <filesystem>
#include <string>

#include "ellipsa/propagate/propagate.h"

namespace ellipsa::test {

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;
};

/// A folder that is removed with its object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path path_;
};

std::filesystem::path project_root();

/// Runs a shell command in a folder. `ellipsa` in it is the program under test.
Outcome run(const std::string& command, const std::filesystem::path& folder);

ir::Program compile(const std::string& source);
model::Model model_of(const std::string& source, const propagate::Settings& settings = {});
const ir::Function& function_named(const ir::Program& program, const std::string& name);
model::VariableId variable_named(const model::Model& model, const std::string& name);

}  // namespace ellipsa::test
