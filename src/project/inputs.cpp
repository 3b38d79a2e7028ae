#include <fmt/format.h>

#include <charconv>
#include <set>

#include "ellipsa/base/error.h"
#include "ellipsa/base/files.h"
#include "ellipsa/project/analyze.h"

namespace ellipsa::project {
namespace {

namespace fs = std::filesystem;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// An integer keeps all its 64 bits. Anything else is read as a double, as a literal in C is.
std::optional<model::Real> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto read = [&](auto value) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(static_cast<model::Real>(value))
                                                                    : std::nullopt;
  };
  for (const auto value : {read(std::int64_t{}), read(std::uint64_t{}), read(0.0)}) {
    if (value && !std::isnan(*value)) return value;
  }
  return std::nullopt;
}

std::vector<std::string> c_files_in(const fs::path& folder) {
  std::set<std::string> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (name.ends_with(".c") && !name.ends_with("rt_main.c")) files.insert(entry.path().lexically_normal().string());
  }
  if (error) throw InputError(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  if (files.empty()) throw InputError(fmt::format("there is no C file in {}", folder.string()));
  return {files.begin(), files.end()};
}

}  // namespace

std::vector<ir::SourceFile> read_sources(const std::vector<std::string>& paths) {
  std::vector<ir::SourceFile> sources;
  std::set<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code error;
    for (const std::string& file : fs::is_directory(path, error) ? c_files_in(path) : std::vector{path}) {
      const std::string extension = fs::path(file).extension().string();
      if (extension == ".cpp" || extension == ".cc" || extension == ".cxx" || extension == ".hpp")
        throw InputError(fmt::format("{} is C++, which is not supported; generate C", file));
      std::string text = read_file(file);
      if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF"))
        throw InputError(fmt::format("{} is UTF-16; save it as UTF-8", file));
      if (seen.insert(fs::weakly_canonical(file, error)).second) sources.push_back({file, std::move(text)});
    }
  }
  return sources;
}

propagate::Declaration parse_declaration(const std::string& text, std::string_view option, bool may_be_fixed) {
  const auto reject = [&](std::string_view why) { return InputError(fmt::format("{} {}: {}", option, text, why)); };
  const std::string_view expected = may_be_fixed ? "expected NAME, NAME=VALUE or NAME=LO:HI" : "expected NAME=LO:HI";
  const std::size_t equals = text.find('=');
  const std::string name(trimmed(std::string_view(text).substr(0, equals)));
  if (name.empty()) throw reject(expected);
  if (equals == std::string::npos && may_be_fixed) return {name, std::nullopt};
  const std::string_view range = equals == std::string::npos ? "" : std::string_view(text).substr(equals + 1);
  const std::size_t colon = range.find(':');
  if (colon == std::string_view::npos && !may_be_fixed) throw reject(expected);
  const std::optional<model::Real> low = parse_number(range.substr(0, colon));
  const std::optional<model::Real> high = colon == std::string_view::npos ? low : parse_number(range.substr(colon + 1));
  if (!low || !high) throw reject(fmt::format("{}, with numbers such as -1, 0.5 or 2e3", expected));
  if (*low > *high) throw reject("the lower end is above the upper");
  if (option != "--limit" && (std::isinf(*low) || std::isinf(*high))) throw reject("the ends must be finite");
  return {name, model::Interval{*low, *high}};
}

propagate::Rate parse_rate(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) return {text, 1};
  const std::optional<model::Real> period = parse_number(std::string_view(text).substr(slash + 1));
  if (!period || *period < 1 || *period > 1e9L || *period != std::trunc(*period))
    throw InputError(fmt::format("--step {}: expected F or F/N, with a whole number N from 1 to 1e9", text));
  return {text.substr(0, slash), static_cast<std::uint32_t>(*period)};
}

}  // namespace ellipsa::project
