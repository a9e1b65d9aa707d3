#include "results/point_grid.hpp"

#include <cmath>

namespace coppice {

// Copies of an inline function may round differently, and the program and the library need not link the same
// copy. Both must write the same coordinates.
PointGrid::PointGrid(const Box& box, const std::vector<double>& nodes) : PointGrid(box.dimension(), nodes) {
  for (int axis = 0; axis < dimension; ++axis) {
    for (double& x : axes[axis]) x = std::lerp(box.low[axis], box.high[axis], (x + 1) / 2);
  }
}

}  // namespace coppice
