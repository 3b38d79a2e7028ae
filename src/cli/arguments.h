#pragma once

#include <string>
#include <variant>
#include <vector>

#include "ellipsa/project/analyze.h"

namespace ellipsa::cli {

struct Command {
  enum class Kind : std::uint8_t { Check, Roles };
  Kind kind = Kind::Check;
  project::Request request;
  std::string format = "text";
  std::string output;
  bool is_verbose = false;
};

/// A command, or the text that --help or --version asks for. Throws InputError for a wrong call.
std::variant<Command, std::string> parse_arguments(std::vector<std::string> words);

}  // namespace ellipsa::cli
