#include "results/slice.hpp"

#include <cmath>

namespace coppice {

Point most_striking_point(const Snapshot& snapshot, const Ranks& ranks) {
  const auto leaves = snapshot.leaves();
  std::vector<Point> points;
  std::vector<double> jacobians;
  double integral = 0;
  for (const ElementSnapshot* leaf : leaves) {
    leaf->map(PointGrid(snapshot.dimension(), leaf->reference_nodes()), points, &jacobians);
    for_each_weight(
        reference_box(snapshot.dimension()), lobatto(leaf->degree + 1),
        [&](std::size_t node, double weight) { integral += weight * jacobians[node] * leaf->values[node]; });
  }
  const double mean = ranks.sum(integral) / snapshot.volume();
  double largest = 0;
  Point where = snapshot.domain.centre();
  for (const ElementSnapshot* leaf : leaves) {
    leaf->map(PointGrid(snapshot.dimension(), leaf->reference_nodes()), points);
    for (std::size_t node = 0; node < points.size(); ++node) {
      // The plane through a node on a curved boundary may only touch the mesh.
      if (const double gap = std::abs(leaf->values[node] - mean); gap > largest)
        largest = gap, where = snapshot.mappings ? leaf->at({0.5, 0.5, 0.5}) : points[node];
    }
  }
  return ranks.point_of_max(largest, where);
}

}  // namespace coppice
