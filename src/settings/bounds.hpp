#pragma once

#include <cmath>
#include <string>

namespace coppice {

/// The values that a number may take.
struct Bounds {
  double least = -HUGE_VAL;
  double most = HUGE_VAL;
  bool above_least = false;  ///< `least` itself is not allowed

  [[nodiscard]] bool contain(double value) const {
    return std::isfinite(value) && (above_least ? value > least : value >= least) && value <= most;
  }
};

inline constexpr Bounds kPositive{.least = 0, .above_least = true};
inline constexpr Bounds kNotNegative{.least = 0};

/// As in " from 1 to 32", to follow "a number". Empty without bounds.
std::string describe(const Bounds& bounds);

}  // namespace coppice
