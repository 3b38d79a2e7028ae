#pragma once

#include <string>
#include <vector>

#include "ellipsa/ir/program.h"

namespace ellipsa::frontend {

struct CompileOptions {
  std::vector<std::string> flags{};  ///< As for Clang.
  std::string target{};              ///< A triple. If empty, the sources decide.
};

/// Compiles and links the files. Throws InputError, with Clang's diagnostics, for C that does not compile.
ir::Program compile(const std::vector<ir::SourceFile>& sources, const CompileOptions& options);

}  // namespace ellipsa::frontend
