#pragma once

#include <algorithm>
#include <cmath>

namespace coppice {

/// How reactions magnify the errors of a solution.
struct Growth {
  /// Beyond this factor, even rounding errors outgrow the data.
  static constexpr double kMaxFactor = 1e16;

  double rate = 0;   ///< the current exponential growth rate
  double limit = 1;  ///< the factor by which errors can grow before the reactions have changed

  /// The factor by which errors are expected to grow in the remaining time.
  [[nodiscard]] double over(double remaining) const {
    return std::max(std::min(std::exp(rate * remaining), limit), 1.0);
  }
};

}  // namespace coppice
