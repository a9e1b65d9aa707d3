#pragma once

#include <optional>
#include <vector>

#include "geometry/box_tree.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// Finds the leaves of a snapshot at a point or in a box.
class LeafIndex {
 public:
  /// The snapshot must outlive the index.
  explicit LeafIndex(const Snapshot& snapshot);

  /// Sets `found` to the leaves that touch a box of the chart.
  void find(const Box& box, std::vector<const ElementSnapshot*>& found) const;
  /// Sets `found` to the leaves at a point of the domain, and returns that point on the chart. A point
  /// outside a box is moved onto it. On a mesh, `slack` and `guess` are those of Mappings::locate(), and the
  /// guess is updated.
  Point locate(const Point& point, double slack, std::optional<BlockPoint>& guess,
               std::vector<const ElementSnapshot*>& found) const;

 private:
  const Snapshot& snapshot_;
  std::vector<const ElementSnapshot*> leaves_;
  BoxTree boxes_;
};

}  // namespace coppice
