#pragma once

#include <algorithm>
#include <cmath>

namespace coppice {

/// How reactions magnify the errors of a solution.
struct Growth {
  /// Beyond this factor, even rounding errors outgrow the data.
  static constexpr double kMaxFactor = 1e16;

  double rate = 0;   ///< now
  double limit = 1;  ///< the factor by which they can grow before the reactions have changed

  /// What to expect until the end.
  [[nodiscard]] double over(double remaining) const {
    return std::max(std::min(std::exp(rate * remaining), limit), 1.0);
  }
};

}  // namespace coppice
