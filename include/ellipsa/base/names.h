#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ellipsa {

/// Whether `pattern` names `name` or something that holds it: `dw` covers `dw.x[1]`, and `*` is a wildcard.
bool covers(std::string_view pattern, std::string_view name);

/// " (did you mean X?)" for the candidate nearest to `name`, or nothing if none is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace ellipsa
