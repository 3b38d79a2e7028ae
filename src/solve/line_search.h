#pragma once

#include <functional>
#include <numbers>
#include <numeric>

namespace ellipsa::solve {

/// Golden-section search for the least value of `f` between two ends.
inline double minimize(const std::function<double(double)>& f, double low, double high, int steps) {
  constexpr double ratio = std::numbers::phi - 1;
  double left = high - ratio * (high - low);
  double right = low + ratio * (high - low);
  double at_left = f(left);
  double at_right = f(right);
  for (int step = 0; step < steps; ++step) {
    if (at_left <= at_right) {
      high = right;
      right = left;
      at_right = at_left;
      left = high - ratio * (high - low);
      at_left = f(left);
    } else {
      low = left;
      left = right;
      at_left = at_right;
      right = low + ratio * (high - low);
      at_right = f(right);
    }
  }
  return at_left <= at_right ? left : right;
}

}  // namespace ellipsa::solve
