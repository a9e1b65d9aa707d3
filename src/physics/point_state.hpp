#pragma once

#include <array>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {

/// One number for each component.
using PointState = std::array<double, kMaxComponents>;

/// The factors that bring each component to the units of the first, given their typical magnitudes.
inline PointState weights_of(const PointState& scales) {
  PointState weights{};
  for (std::size_t c = 0; c < scales.size(); ++c)
    weights[c] = scales[0] > 0 && scales[c] > 0 ? scales[0] / scales[c] : 1;
  return weights;
}

}  // namespace coppice
