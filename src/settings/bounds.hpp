#pragma once

#include <cmath>
#include <string>

namespace coppice {

/// The values that a number may take.
struct Bounds {
  double minimum = -HUGE_VAL;
  double maximum = HUGE_VAL;
  bool excludes_minimum = false;  ///< `minimum` itself is not allowed

  [[nodiscard]] bool contain(double value) const {
    return std::isfinite(value) && (excludes_minimum ? value > minimum : value >= minimum) &&
           value <= maximum;
  }
};

inline constexpr Bounds kPositive{.minimum = 0, .excludes_minimum = true};
inline constexpr Bounds kNotNegative{.minimum = 0};

/// The bounds in words that follow "a number", such as " from 1 to 32". Empty without bounds.
std::string describe(const Bounds& bounds);

}  // namespace coppice
