#pragma once

#include <array>

#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// A plane across one axis of a box, on which pictures show the solution. By default it is the x-y plane,
/// which is all of a rectangle.
struct Slice {
  int axis = 2;
  double at = 0;

  /// The two axes that lie in the plane.
  [[nodiscard]] std::array<int, 2> axes() const { return {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2}; }
  /// Whether the plane passes through an element. On a face it takes the upper element, if there is one.
  [[nodiscard]] bool cuts(const Box& element, const Box& domain) const {
    return element.low[axis] <= at && (at < element.high[axis] || element.high[axis] >= domain.high[axis]);
  }
};

/// The node at which the first variable differs most from its mean. A slice through this point meets a pulse
/// or a hot spot, which one through the middle would miss. The call is collective.
[[nodiscard]] Point most_striking_point(const Snapshot& snapshot, const Ranks& ranks = {});

}  // namespace coppice
