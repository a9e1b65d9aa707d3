#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "mesh/forest.hpp"

namespace coppice::line {

inline constexpr std::array kSides{kLeft, kRight};

/// One level of a line. Positions count from the left end. A stretch of active elements across the periodic
/// seam is two patches that are neighbours.
struct LineLevel : MeshLevel {
  bool periodic = false;
  /// For each slot and side, the slot of the neighbour or kNoElement.
  std::vector<std::array<int, 2>> neighbours{};
  /// If the mesh is that of all leaves, the extent of each leaf's level. `extent` is then the largest of
  /// these.
  std::vector<Position> extents{};

  [[nodiscard]] Position extent_at(int slot) const { return extents.empty() ? extent : extents[slot]; }
};

/// A forest of intervals, in which a twig has one child or two.
class LineForest final : public Forest {
 public:
  LineForest(Position elements, bool periodic);

  [[nodiscard]] const LineLevel& level(int number) const { return lines_[number]; }
  void insert_with_neighbours(int level, const RangeSet& marked, Position layers,
                              RangeSet& set) const override;
  void nest_within(int kept, std::vector<RangeSet>& twigs) const override;

  /// Adds a level, without elements, on top. References to levels stay valid.
  void add_level(int ratio);
  /// Refines and coarsens so that the twigs of each level are `twigs[level]`, after adding to these sets what
  /// proper nesting needs. The top level cannot have twigs. Returns the first level whose twigs have changed.
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs);

  /// Makes one mesh of the leaves of all levels, from left to right.
  void chain_leaves(LineLevel& chain) const;

 private:
  void append_leaves(Origin root, LineLevel& chain) const;

  void rebuild(LineLevel& level);

  std::deque<LineLevel> lines_;
  RangeSet active_;        // scratch
  RangeSet existing_;      // scratch
  mutable RangeSet room_;  // scratch
};

}  // namespace coppice::line
