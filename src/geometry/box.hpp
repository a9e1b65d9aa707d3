#pragma once

#include <cstdint>

#include "geometry/point.hpp"
#include "geometry/side.hpp"

namespace coppice {

/// The number of cells of a uniform grid along each axis. The entries beyond its dimension are 1.
using CellCounts = std::array<std::int64_t, kMaxDimension>;

/// A closed interval, rectangle or cuboid whose edges follow the axes.
struct Box {
  Point low{};
  Point high{};

  /// The unit interval, square or cube.
  static Box unit(int dimension) {
    return {{Vector{}, dimension},
            {Vector{1, dimension > 1 ? 1.0 : 0.0, dimension > 2 ? 1.0 : 0.0}, dimension}};
  }

  [[nodiscard]] int dimension() const { return low.dimension; }
  [[nodiscard]] double length(int axis = 0) const { return high[axis] - low[axis]; }
  [[nodiscard]] double max_length() const;
  /// The length of an interval, the area of a rectangle, or the volume of a cuboid.
  [[nodiscard]] double volume() const;
  /// The coordinate that all points of a side have in common.
  [[nodiscard]] double end(Side side) const { return (is_upper(side) ? high : low)[axis_of(side)]; }
  /// One side, as a box that is flat along its axis.
  [[nodiscard]] Box side(Side which) const;
  /// The point at these fractions of the edges. The fractions 0 and 1 give the ends exactly.
  [[nodiscard]] Point at(const Vector& fractions) const;
  [[nodiscard]] Point centre() const { return at({0.5, 0.5, 0.5}); }
  /// The length along an axis, divided by the edge of a square or a cube of the same volume.
  [[nodiscard]] double elongation(int axis = 0) const;
  /// The largest magnitude of any coordinate.
  [[nodiscard]] double reach() const;
  /// A small distance that exceeds the rounding errors of the coordinates in this box.
  [[nodiscard]] double resolution() const;
  /// Whether the gap between two boxes is at most `slack` along each axis.
  [[nodiscard]] bool touches(const Box& other, double slack = 0) const;
  /// The common part of this box and one that touches it.
  [[nodiscard]] Box overlap(const Box& other) const;
  /// The point of the box that is nearest to a given point.
  [[nodiscard]] Point nearest(Point point) const;
  /// Enlarges this box until it contains the other box.
  void include(const Box& other);
  /// The uniform grid with `along_x` cells along x whose cells are most nearly squares or cubes.
  [[nodiscard]] CellCounts cells(std::int64_t along_x) const;
  /// The total number of cells of cells(along_x). It is a double, since it may overflow an integer.
  [[nodiscard]] double cell_count(std::int64_t along_x) const;
  friend bool operator==(const Box&, const Box&) = default;
};

}  // namespace coppice
