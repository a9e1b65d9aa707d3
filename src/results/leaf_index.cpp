#include "results/leaf_index.hpp"

#include <algorithm>
#include <bit>

namespace coppice {

LeafIndex::LeafIndex(std::span<const ElementSnapshot* const> leaves)
    : leaves_(leaves.begin(), leaves.end()), boxes_(2 * std::bit_ceil(leaves.size())) {
  build(1, leaves_);
}

void LeafIndex::build(std::size_t node, std::span<const ElementSnapshot*> leaves) {
  const Box box = boxes_[node] = hull_of(leaves);
  if (leaves.size() == 1) return;
  const std::size_t half = leaves.size() / 2;
  const bool wide = box.high.x - box.low.x > box.high.y - box.low.y;
  std::ranges::nth_element(leaves, leaves.begin() + static_cast<std::ptrdiff_t>(half), {},
                           wide ? &ElementSnapshot::left : &ElementSnapshot::bottom);
  build(2 * node, leaves.first(half));
  build(2 * node + 1, leaves.subspan(half));
}

void LeafIndex::collect(std::size_t node, std::span<const ElementSnapshot* const> leaves, const Box& box,
                        std::vector<const ElementSnapshot*>& found) const {
  if (!boxes_[node].touches(box)) return;
  if (leaves.size() == 1) return found.push_back(leaves[0]);
  collect(2 * node, leaves.first(leaves.size() / 2), box, found);
  collect(2 * node + 1, leaves.subspan(leaves.size() / 2), box, found);
}

}  // namespace coppice
