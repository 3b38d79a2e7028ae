#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ellipsa {

/// Throws InputError if the file cannot be read.
std::string read_file(const std::filesystem::path& path);

/// Replaces the file in one move, so that a reader sees the old content or the new. Throws InputError.
void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace ellipsa
