#pragma once

#include <array>
#include <span>

#include "geometry/point.hpp"

namespace coppice {

/// The sides of a box or of a reference element: the lower and the upper one along each axis in turn.
enum Side : int { kLeft, kRight, kBottom, kTop, kBack, kFront };

inline constexpr std::array kAllSides{kLeft, kRight, kBottom, kTop, kBack, kFront};
/// The names by which a case gives the boundary conditions of a box.
inline constexpr std::array kSideNames{"left", "right", "bottom", "top", "back", "front"};

constexpr std::span<const Side> sides_of(int dimension) { return std::span(kAllSides).first(2 * dimension); }

/// The axis that is normal to a side.
constexpr int axis_of(Side side) { return side / 2; }
constexpr bool is_upper(Side side) { return side % 2 == 1; }
/// The component of the side's outward normal along its axis.
constexpr double outward(Side side) { return is_upper(side) ? 1 : -1; }
constexpr Side opposite(Side side) { return static_cast<Side>(side ^ 1); }
constexpr Vector outward_normal(Side side) {
  Vector normal{};
  normal[axis_of(side)] = outward(side);
  return normal;
}
constexpr Side lower_side(int axis) { return static_cast<Side>(2 * axis); }
constexpr Side upper_side(int axis) { return static_cast<Side>(2 * axis + 1); }

}  // namespace coppice
