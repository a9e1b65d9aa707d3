#pragma once

#include <array>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {

/// One number for each component.
using PointState = std::array<double, kMaxComponents>;

}  // namespace coppice
