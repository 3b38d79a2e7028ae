#include <pthread.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <sstream>

#include "arguments.h"
#include "ellipsa/base/error.h"
#include "ellipsa/base/files.h"

namespace ellipsa::cli {
namespace {

constexpr int nothing_analysed = 2;

int exit_status(report::Verdict verdict) {
  return verdict == report::Verdict::Proved ? 0 : verdict == report::Verdict::Refuted ? 1 : 3;
}

bool wants_colour() {
  const auto variable = [](const char* name) {
    return std::string_view(std::getenv(name) != nullptr ? std::getenv(name) : "");
  };
  return isatty(STDOUT_FILENO) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

void deliver(const std::string& text, const std::string& path) {
  if (!path.empty())
    write_file(path, text);
  else if (!(std::cout << text << std::flush))
    throw InputError("cannot write to standard output");
}

int run(const Command& command) {
  for (const ir::SourceFile& source : command.request.sources) {
    std::error_code ignored;
    if (std::filesystem::equivalent(source.path, command.output, ignored))
      throw InputError("-o " + command.output + " would overwrite a source file");
  }
  const bool is_json = command.format == "json";
  if (command.kind == Command::Kind::Roles) {
    const report::Result result = project::find_roles(command.request);
    deliver(is_json ? report::roles_to_json(result) : report::roles_to_text(result), command.output);
    return 0;
  }
  const report::Result result = project::check(command.request);
  deliver(is_json ? report::to_json(result)
                  : report::to_text(result, {command.output.empty() && wants_colour(), command.is_verbose}),
          command.output);
  return exit_status(result.verdict);
}

void complain(const std::string& message) {
  std::istringstream lines(message);
  for (std::string line; std::getline(lines, line);) std::cerr << report::printable(line) << '\n';
}

struct Job {
  std::vector<std::string> words;
  int status = nothing_analysed;
};

void* work(void* argument) {
  Job& job = *static_cast<Job*>(argument);
  try {
    const auto parsed = parse_arguments(job.words);
    if (const auto* help = std::get_if<std::string>(&parsed)) deliver(*help, "");
    job.status = std::holds_alternative<Command>(parsed) ? run(std::get<Command>(parsed)) : 0;
  } catch (const InputError& error) {
    complain(std::string("ellipsa: error: ") + error.what());
  } catch (const std::bad_alloc&) {
    complain("ellipsa: error: out of memory");
  } catch (const std::exception& error) {
    complain(std::string("ellipsa: internal error: ") + error.what());
  }
  return nullptr;
}

}  // namespace
}  // namespace ellipsa::cli

// Generated code has sums of thousands of terms, which Clang and the front end walk by recursion. So the work is done
// on a thread with a large stack.
int main(int argc, char** argv) {
  constexpr std::size_t stack_size = std::size_t{512} << 20U;
  ellipsa::cli::Job job{{argv + 1, argv + argc}};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, ellipsa::cli::work, &job) == 0)
    pthread_join(thread, nullptr);
  else
    ellipsa::cli::work(&job);
  pthread_attr_destroy(&attributes);
  return job.status;
}
