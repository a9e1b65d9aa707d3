#pragma once

#include <array>
#include <vector>

#include "basis/quadrature.hpp"
#include "geometry/box.hpp"

namespace coppice {

/// Calls `visit(index)` for each multi-index below `counts`, with the index along x running fastest.
template <class Visit>
void for_each_index(const CellCounts& counts, Visit visit) {
  for (CellCounts index{}; index[2] < counts[2]; ++index[2]) {
    for (index[1] = 0; index[1] < counts[1]; ++index[1]) {
      for (index[0] = 0; index[0] < counts[0]; ++index[0]) visit(index);
    }
  }
}

/// The reference element [-1, 1] of a dimension.
inline Box reference_box(int dimension) {
  const Point high = Box::unit(dimension).high;
  return {{-1 * high.vector(), dimension}, high};
}

/// The tensor product of one list of coordinates for each axis. Its points are numbered with x running
/// fastest.
struct PointGrid {
  /// Makes the grid that has the same coordinates along each axis.
  explicit PointGrid(int dimension, const std::vector<double>& coordinates = {}) : dimension(dimension) {
    for (int axis = 0; axis < dimension; ++axis) axes[axis] = coordinates;
  }
  /// Maps nodes from the reference interval [-1, 1] onto each edge of a box.
  PointGrid(const Box& box, const std::vector<double>& nodes);

  [[nodiscard]] CellCounts counts() const {
    CellCounts result{1, 1, 1};
    for (int axis = 0; axis < dimension; ++axis) result[axis] = std::ssize(axes[axis]);
    return result;
  }

  /// Calls `visit(number, point)` for each point in turn.
  template <class Visit>
  void for_each(Visit visit) const {
    std::size_t number = 0;
    for_each_index(counts(), [&](const CellCounts& index) {
      Point point(Vector{}, dimension);
      for (int axis = 0; axis < dimension; ++axis) point[axis] = axes[axis][index[axis]];
      visit(number++, point);
    });
  }

  int dimension;
  std::array<std::vector<double>, kMaxDimension> axes;
};

/// Integrates over a box by the tensor product of a quadrature rule. Calls `add(number, weight)` for each
/// point of `PointGrid(box, rule.nodes)`.
template <class Add>
void for_each_weight(const Box& box, const Rule& rule, Add add) {
  PointGrid(box.dimension(), rule.weights).for_each([&](std::size_t number, const Point& factors) {
    double weight = 1;
    for (int axis = 0; axis < box.dimension(); ++axis) weight *= factors[axis] * box.length(axis) / 2;
    add(number, weight);
  });
}

}  // namespace coppice
