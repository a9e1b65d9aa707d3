#include "results/leaf_index.hpp"

#include <algorithm>

namespace coppice {

LeafIndex::LeafIndex(const Snapshot& snapshot) : snapshot_(snapshot), leaves_(snapshot.leaves()) {
  std::vector<Box> boxes(leaves_.size());
  std::ranges::transform(leaves_, boxes.begin(), &ElementSnapshot::box);
  boxes_ = BoxTree(boxes);
}

void LeafIndex::find(const Box& box, std::vector<const ElementSnapshot*>& found) const {
  found.clear();
  boxes_.find(box, 0, [&](int number) { found.push_back(leaves_[number]); });
}

Point LeafIndex::locate(const Point& point, double slack, std::optional<BlockPoint>& guess,
                        std::vector<const ElementSnapshot*>& found) const {
  found.clear();
  Point at = snapshot_.domain.nearest(point);
  if (snapshot_.mappings) {
    guess = snapshot_.mappings->locate(point, slack, guess);
    if (!guess) return point;
    at = on_chart(*guess);
  }
  find({at, at}, found);
  return at;
}

}  // namespace coppice
