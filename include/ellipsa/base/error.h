#pragma once

#include <stdexcept>

namespace ellipsa {

/// The call or its files are at fault, and nothing was analysed. The message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ellipsa
