#pragma once

#include <span>
#include <vector>

#include "geometry/box.hpp"

namespace coppice {

/// Finds those of many boxes that touch a given one, by a binary tree of bounding boxes.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Box>& boxes);

  /// The numbers of the boxes in the order of the tree, in which successive boxes lie close together. Only
  /// comparisons decide that order, so it is the same on every machine.
  [[nodiscard]] const std::vector<int>& order() const { return order_; }

  /// Calls `visit(number)` for each box that touches `box` once it has grown on all sides by the fraction
  /// `slack` of its longest edge.
  template <class Visit>
  void find(const Box& box, double slack, Visit visit) const {
    if (!order_.empty()) collect(1, order_, box, slack, visit);
  }

 private:
  struct Node {
    Box hull;
    double longest_edge = 0;  ///< of any of its boxes
  };

  // Node k of the tree holds some boxes, and the nodes 2 k and 2 k + 1 hold one half of them each.
  void build(std::size_t node, std::span<int> numbers, const std::vector<Box>& boxes, const Box& region);

  template <class Visit>
  void collect(std::size_t node, std::span<const int> numbers, const Box& box, double slack,
               Visit& visit) const {
    if (!nodes_[node].hull.touches(box, slack * nodes_[node].longest_edge)) return;
    if (numbers.size() == 1) return visit(numbers[0]);
    collect(2 * node, numbers.first(numbers.size() / 2), box, slack, visit);
    collect(2 * node + 1, numbers.subspan(numbers.size() / 2), box, slack, visit);
  }

  std::vector<int> order_;
  std::vector<Node> nodes_;
};

}  // namespace coppice
