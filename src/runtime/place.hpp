#pragma once

#include <optional>
#include <string>

namespace coppice {

/// The sides of an element or of the domain. A line has the first two.
enum Side : int { kLeft, kRight, kBottom, kTop };

/// The direction across a side: 0 for x, and 1 for y.
constexpr int axis_of(Side side) { return side / 2; }
/// Whether that coordinate is greatest on it.
constexpr bool is_upper(Side side) { return side % 2 == 1; }
constexpr double outward(Side side) { return is_upper(side) ? 1 : -1; }
constexpr Side opposite(Side side) { return static_cast<Side>(side ^ 1); }
constexpr Side lower_side(int axis) { return static_cast<Side>(2 * axis); }
constexpr Side upper_side(int axis) { return static_cast<Side>(2 * axis + 1); }

/// A point of the domain.
struct Point {
  double x = 0;
  std::optional<double> y{};  ///< in two dimensions
};

/// As in "x = 0.25", or "x = 0.25, y = 1".
std::string to_string(Point place);

/// An interval, which has no height, or a rectangle. Its edges belong to it.
struct Box {
  double left = 0;
  double right = 0;
  double bottom = 0;
  double top = 0;

  [[nodiscard]] static Box around(Point place) {
    return {place.x, place.x, place.y.value_or(0), place.y.value_or(0)};
  }
  [[nodiscard]] int dimension() const { return bottom < top ? 2 : 1; }
  /// Its length, or its area.
  [[nodiscard]] double volume() const { return (right - left) * (bottom < top ? top - bottom : 1); }
  friend bool operator==(const Box&, const Box&) = default;
  [[nodiscard]] bool touches(const Box& other) const {
    return left <= other.right && other.left <= right && bottom <= other.top && other.bottom <= top;
  }
};

}  // namespace coppice
