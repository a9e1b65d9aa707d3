#pragma once

#include <span>
#include <vector>

#include "results/snapshot.hpp"

namespace coppice {

/// Finds the leaves at a point or in a box, by a binary tree of bounding boxes.
class LeafIndex {
 public:
  /// The snapshot must have a leaf, and must outlive the index.
  explicit LeafIndex(const Snapshot& snapshot);

  /// The bounding box of all leaves.
  [[nodiscard]] const Box& hull() const { return boxes_[1]; }
  /// Sets `found` to the leaves that touch a box.
  void find(const Box& box, std::vector<const ElementSnapshot*>& found) const {
    found.clear(), collect(1, leaves_, box, found);
  }

 private:
  // Node k of the tree holds some leaves, and the nodes 2 k and 2 k + 1 hold one half of them each.
  void build(std::size_t node, std::span<const ElementSnapshot*> leaves, const Box& region);
  void collect(std::size_t node, std::span<const ElementSnapshot* const> leaves, const Box& box,
               std::vector<const ElementSnapshot*>& found) const;

  std::vector<const ElementSnapshot*> leaves_;
  std::vector<Box> boxes_;  // the bounding box of each node
};

}  // namespace coppice
