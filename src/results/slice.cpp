#include "results/slice.hpp"

#include <cmath>

namespace coppice {

Point most_striking_point(const Snapshot& snapshot, const Ranks& ranks) {
  const auto leaves = snapshot.leaves();
  double integral = 0;
  for (const ElementSnapshot* leaf : leaves)
    for_each_weight(leaf->box, lobatto(leaf->degree + 1),
                    [&](std::size_t node, double weight) { integral += weight * leaf->values[node]; });
  const double mean = ranks.sum(integral) / snapshot.domain.volume();
  double largest = 0;
  Point where = snapshot.domain.centre();
  for (const ElementSnapshot* leaf : leaves) {
    PointGrid(leaf->box, leaf->reference_nodes()).for_each([&](std::size_t node, const Point& point) {
      if (const double gap = std::abs(leaf->values[node] - mean); gap > largest) largest = gap, where = point;
    });
  }
  return ranks.point_of_max(largest, where);
}

}  // namespace coppice
