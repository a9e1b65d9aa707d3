#pragma once

#include <vector>

#include "results/leaf_index.hpp"
#include "results/variables.hpp"

namespace coppice {

/// Calls `visit(point, values)` at the tensor product of the reference coordinates `xi` in an element, with x
/// running fastest.
template <class Visit>
void for_each_point(const ElementSnapshot& element, const std::vector<double>& xi, Variables& variables,
                    Visit visit) {
  std::vector<double> conserved;
  std::vector<Point> points;
  const PointGrid grid(element.box.dimension(), xi);
  element.evaluate(grid, conserved);
  element.map(grid, points);
  for (std::size_t k = 0, size = element.components(); k < points.size(); ++k)
    visit(points[k], variables.of(&conserved[k * size]));
}

/// The column names of a table of values at points: the coordinates, and then the variables.
inline std::vector<std::string> columns_at_points(int dimension, std::vector<std::string> variables) {
  variables.insert(variables.begin(), kAxisNames.begin(), kAxisNames.begin() + dimension);
  return variables;
}

/// One row of a table with the columns_at_points().
inline std::vector<double> row_at(const Point& point, const std::vector<double>& values) {
  std::vector<double> row(point.dimension + values.size());
  for (int axis = 0; axis < point.dimension; ++axis) row[axis] = point[axis];
  std::ranges::copy(values, row.begin() + point.dimension);
  return row;
}

/// Evaluates the variables of a snapshot at any point, by the polynomials of its leaves.
class Sampler {
 public:
  /// The index must outlive the sampler.
  Sampler(const LeafIndex& index, Variables variables) : index_(index), variables_(std::move(variables)) {}

  /// On a face, returns the mean over all leaves that meet there. A point outside a box is moved onto it. On
  /// a mesh, one block gives the values, and they are NaN outside the mesh. The result is valid until the
  /// next call.
  const std::vector<double>& at(const Point& point);

 private:
  const LeafIndex& index_;
  Variables variables_;
  // These vectors are members so that their memory is reused.
  std::vector<const ElementSnapshot*> found_;
  std::vector<double> conserved_;
  std::vector<double> values_;
};

}  // namespace coppice
