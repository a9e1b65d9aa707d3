#include "results/leaf_index.hpp"

#include <algorithm>
#include <bit>

namespace coppice {

LeafIndex::LeafIndex(const Snapshot& snapshot)
    : leaves_(snapshot.leaves()), boxes_(2 * std::bit_ceil(leaves_.size())) {
  build(1, leaves_, snapshot.domain);
}

/// The `region` contains the lower corners of the leaves. Its longest edge is cut at their median.
void LeafIndex::build(std::size_t node, std::span<const ElementSnapshot*> leaves, const Box& region) {
  boxes_[node] = leaves[0]->box;
  if (leaves.size() == 1) return;
  int axis = 0;
  for (int other = 1; other < region.dimension(); ++other) {
    if (region.length(other) > region.length(axis)) axis = other;
  }
  const std::size_t half = leaves.size() / 2;
  std::ranges::nth_element(leaves, leaves.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [axis](const ElementSnapshot* leaf) { return leaf->box.low[axis]; });
  Box lower = region;
  Box upper = region;
  lower.high[axis] = upper.low[axis] = leaves[half]->box.low[axis];
  build(2 * node, leaves.first(half), lower);
  build(2 * node + 1, leaves.subspan(half), upper);
  for (const std::size_t child : {2 * node, 2 * node + 1}) boxes_[node].include(boxes_[child]);
}

void LeafIndex::collect(std::size_t node, std::span<const ElementSnapshot* const> leaves, const Box& box,
                        std::vector<const ElementSnapshot*>& found) const {
  if (!boxes_[node].touches(box)) return;
  if (leaves.size() == 1) return found.push_back(leaves[0]);
  collect(2 * node, leaves.first(leaves.size() / 2), box, found);
  collect(2 * node + 1, leaves.subspan(leaves.size() / 2), box, found);
}

}  // namespace coppice
