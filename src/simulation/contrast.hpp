#pragma once

#include <array>
#include <cmath>

#include "space/grid.hpp"

namespace coppice {

/// Measures how near a solution is to a vacuum: the largest mean of a density on a leaf over the smallest.
/// The density is the equation's first positive variable. Without one, the contrast is 1.
class Contrast {
 public:
  explicit Contrast(const Equation& equation) : positive_(equation.traits().positive) {}

  void include(const Grid& grid, const Field& u) {
    for (int b = 0; !positive_.empty() && b < grid.active_batches; ++b) {
      const Pack mean = grid.mass[b].mean(positive_[0], grid.points, u[b] + positive_[0] * grid.points);
      high_ = select(grid.leaf[b], max(high_, mean), high_);
      low_ = select(grid.leaf[b], min(low_, mean), low_);
    }
  }

  /// All ranks call it together.
  [[nodiscard]] double over(const Ranks& ranks) const {
    if (positive_.empty()) return 1;
    std::array ends{lane_max(high_), lane_max(-low_)};
    ranks.max(ends);
    return ends[1] < 0 ? ends[0] / -ends[1] : 1;
  }

 private:
  const std::vector<int>& positive_;
  Pack high_ = Pack(0);
  Pack low_ = Pack(HUGE_VAL);
};

}  // namespace coppice
