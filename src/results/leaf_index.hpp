#pragma once

#include <span>
#include <vector>

#include "results/snapshot.hpp"

namespace coppice {

/// Finds the leaves at a place of a rectangle, by a tree of boxes around them.
class LeafIndex {
 public:
  /// The leaves must outlive it.
  explicit LeafIndex(std::span<const ElementSnapshot* const> leaves);

  [[nodiscard]] const Box& hull() const { return boxes_[1]; }
  /// Sets `found` to those that touch a box.
  void find(const Box& box, std::vector<const ElementSnapshot*>& found) const {
    found.clear(), collect(1, leaves_, box, found);
  }

 private:
  // Node k of the tree has some leaves, and the nodes 2 k and 2 k + 1 have their two halves.
  void build(std::size_t node, std::span<const ElementSnapshot*> leaves);
  void collect(std::size_t node, std::span<const ElementSnapshot* const> leaves, const Box& box,
               std::vector<const ElementSnapshot*>& found) const;

  std::vector<const ElementSnapshot*> leaves_;
  std::vector<Box> boxes_;
};

}  // namespace coppice
