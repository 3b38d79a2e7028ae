#pragma once

#include <chrono>
#include <optional>

namespace ellipsa {

/// The moment after which searches give up. The default one never comes.
class Deadline {
 public:
  Deadline() = default;
  explicit Deadline(double seconds) : end_(Clock::now() + std::chrono::duration<double>(seconds)) {}

  [[nodiscard]] bool expired() const { return end_ && Clock::now() >= *end_; }

 private:
  using Clock = std::chrono::steady_clock;
  std::optional<std::chrono::time_point<Clock, std::chrono::duration<double>>> end_;
};

}  // namespace ellipsa
