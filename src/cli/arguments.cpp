#include "arguments.h"

#include <CLI/CLI.hpp>

#include "ellipsa/base/error.h"

namespace ellipsa::cli {
namespace {

using Words = std::vector<std::string>;

/// The options as they were typed.
struct Typed {
  Words paths, steps, inputs, parameters, initials, limits, sectors;
  std::string arithmetic = "ieee";
};

/// Takes out the compiler's flags. Their order matters, and -include is no option that CLI11 can spell.
Words take_compiler_flags(Words& words) {
  Words flags;
  Words others;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (*word == "--") {
      flags.insert(flags.end(), word + 1, words.end());
      break;
    }
    const bool needs_value = *word == "-I" || *word == "-D" || *word == "-U" || *word == "-include";
    if (needs_value && word + 1 == words.end()) throw InputError(*word + " needs a value");
    if (needs_value) flags.push_back(*word++);
    const bool is_flag = needs_value || word->starts_with("-I") || word->starts_with("-D") || word->starts_with("-U");
    (is_flag ? flags : others).push_back(*word);
  }
  words = std::move(others);
  return flags;
}

void add_list(CLI::App& app, const std::string& name, Words& target, const std::string& shape,
              const std::string& help) {
  app.add_option(name, target, help)->type_name(shape)->allow_extra_args(false);
}

void add_model_options(CLI::App& app, Command& command, Typed& typed) {
  propagate::Settings& settings = command.request.settings;
  app.add_option("PATH", typed.paths, "The C files of one controller, or its folder")->required()->type_name("");
  app.add_option("--target", command.request.compile.target, "The target whose word sizes apply")->type_name("TRIPLE");
  add_list(app, "--init", settings.init, "F", "A function that runs once, first");
  add_list(app, "--step", typed.steps, "F[/N]", "A function that runs at every step, or at every Nth");
  add_list(app, "--input", typed.inputs, "NAME=LO:HI", "NAME takes any value in the range, anew at each step");
  add_list(app, "--param", typed.parameters, "NAME[=VALUE|=LO:HI]", "NAME is fixed for the whole run");
  add_list(app, "--initial", typed.initials, "NAME=LO:HI", "After init, state NAME is anywhere in the range");
  add_list(app, "--sector", typed.sectors, "F=LO:HI", "Undefined function F(v) lies between LO*v and HI*v");
  add_list(app, "--allow-wrap", settings.allowed_wraps, "NAME|FILE:LINE", "This integer wrap is meant");
  add_list(app, "--limit", typed.limits, "NAME=LO:HI", "NAME must stay in the range");
  app.add_option("--arithmetic", typed.arithmetic, "`real` ignores rounding in the step")
      ->check(CLI::IsMember({"ieee", "real"}));
  app.add_flag("--require-ranges", settings.requires_ranges, "An input with no declared range is an error");
  app.add_option("--format", command.format, "The form of the report")->check(CLI::IsMember({"text", "json"}));
  app.add_option("-o", command.output, "Write the report to this file")->type_name("FILE");
  app.add_option("--timeout", command.request.timeout, "Stop searching after this long, and keep what is proved")
      ->type_name("SECONDS");
  app.footer("-I DIR, -D NAME[=VALUE], -U NAME, -include FILE and all that follows -- go to Clang.");
}

std::vector<propagate::Declaration> declarations(const Words& words, std::string_view option) {
  std::vector<propagate::Declaration> all;
  for (const std::string& word : words) all.push_back(project::parse_declaration(word, option, option == "--param"));
  return all;
}

}  // namespace

std::variant<Command, std::string> parse_arguments(Words words) {
  Command command;
  Typed typed;
  command.request.compile.flags = take_compiler_flags(words);
  CLI::App app("Proves that a C controller's variables stay bounded for ever, or shows the input that breaks it.",
               "ellipsa");
  app.set_version_flag("--version", "ellipsa " ELLIPSA_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 proved, 1 refuted, 2 nothing was analysed, 3 unknown.");
  CLI::App& check = *app.add_subcommand("check", "Prove or refute a controller");
  add_model_options(check, command, typed);
  check.add_flag("-v,--verbose", command.is_verbose, "Print every variable, finding and invariant whole");
  check.add_option("--export-sdpa", command.request.sdpa_folder, "Write the semidefinite programs to this folder")
      ->type_name("DIR");
  CLI::App& roles = *app.add_subcommand("roles", "Show each variable's role, and why");
  add_model_options(roles, command, typed);
  if (!words.empty() && !words.front().starts_with('-') &&
      app.get_subcommands([&](const CLI::App* each) { return each->get_name() == words.front(); }).empty()) {
    throw InputError("there is no command " + words.front() + "; try `ellipsa check " + words.front() +
                     "` or `ellipsa --help`");
  }
  try {
    app.parse(Words(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    return text.str();
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see `ellipsa --help`");
  }
  if (const std::optional<double> timeout = command.request.timeout; timeout && !(*timeout > 0))
    throw InputError("--timeout needs a number of seconds above zero");
  command.kind = roles.parsed() ? Command::Kind::Roles : Command::Kind::Check;
  propagate::Settings& settings = command.request.settings;
  std::ranges::transform(typed.steps, std::back_inserter(settings.steps), project::parse_rate);
  settings.inputs = declarations(typed.inputs, "--input");
  settings.parameters = declarations(typed.parameters, "--param");
  settings.initials = declarations(typed.initials, "--initial");
  settings.limits = declarations(typed.limits, "--limit");
  settings.sectors = declarations(typed.sectors, "--sector");
  settings.arithmetic = typed.arithmetic == "real" ? model::Arithmetic::Exact : model::Arithmetic::Ieee;
  command.request.sources = project::read_sources(typed.paths);
  return command;
}

}  // namespace ellipsa::cli
