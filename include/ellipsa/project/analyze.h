#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ellipsa/frontend/frontend.h"
#include "ellipsa/propagate/propagate.h"
#include "ellipsa/report/result.h"

namespace ellipsa::project {

/// One controller, and what to ask of it.
struct Request {
  std::vector<ir::SourceFile> sources{};
  frontend::CompileOptions compile{};
  propagate::Settings settings{};
  std::optional<double> timeout{};  ///< In seconds.
  std::string sdpa_folder{};        ///< Where to write the semidefinite programs, if anywhere.
};

/// Runs every stage. Throws InputError if nothing can be analysed.
report::Result check(const Request& request);

/// Runs the stages up to the model. Only the result's variables and entry points are filled in.
report::Result find_roles(const Request& request);

/// Reads C files, and for a folder the C files in it other than an example main. Throws InputError.
std::vector<ir::SourceFile> read_sources(const std::vector<std::string>& paths);

/// Reads NAME=LO:HI, and if `may_be_fixed` also NAME=VALUE and NAME. Throws InputError, which names `option`.
propagate::Declaration parse_declaration(const std::string& text, std::string_view option, bool may_be_fixed = false);

/// Reads F or F/N. Throws InputError.
propagate::Rate parse_rate(const std::string& text);

}  // namespace ellipsa::project
