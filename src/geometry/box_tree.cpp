#include "geometry/box_tree.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace coppice {

BoxTree::BoxTree(const std::vector<Box>& boxes)
    : order_(boxes.size()), nodes_(2 * std::bit_ceil(boxes.size())) {
  if (boxes.empty()) return;
  std::iota(order_.begin(), order_.end(), 0);
  Box region = boxes[0];
  for (const Box& box : boxes) region.include(box);
  build(1, order_, boxes, region);
}

/// The `region` contains the lower corners of the boxes. Its longest edge is cut at their median.
void BoxTree::build(std::size_t node, std::span<int> numbers, const std::vector<Box>& boxes,
                    const Box& region) {
  if (numbers.size() == 1) {
    nodes_[node] = {boxes[numbers[0]], boxes[numbers[0]].max_length()};
    return;
  }
  int axis = 0;
  for (int other = 1; other < region.dimension(); ++other) {
    if (region.length(other) > region.length(axis)) axis = other;
  }
  const std::size_t half = numbers.size() / 2;
  std::ranges::nth_element(numbers, numbers.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](int number) { return std::pair(boxes[number].low[axis], number); });
  Box lower = region;
  Box upper = region;
  lower.high[axis] = upper.low[axis] = boxes[numbers[half]].low[axis];
  build(2 * node, numbers.first(half), boxes, lower);
  build(2 * node + 1, numbers.subspan(half), boxes, upper);
  nodes_[node] = nodes_[2 * node];
  nodes_[node].hull.include(nodes_[2 * node + 1].hull);
  nodes_[node].longest_edge = std::max(nodes_[node].longest_edge, nodes_[2 * node + 1].longest_edge);
}

}  // namespace coppice
