#pragma once

#include <array>
#include <optional>
#include <vector>

#include "geometry/box.hpp"
#include "mesh/forest.hpp"
#include "ranks/partition.hpp"

namespace coppice::plane {

inline constexpr std::array kSides{kLeft, kRight, kBottom, kTop};

/// The column and the row of an element on its level.
using Cell = std::array<Position, 2>;

/// A part of a uniform grid of rectangles.
///
/// Positions follow the trees of the coarsest level row by row, and Morton's curve within each tree. So bit 0
/// of a child's position tells whether it is on the right, and bit 1 whether it is on top. The active
/// elements have the first slots, so that siblings share a batch, and whole batches of frozen elements can be
/// skipped.
struct PlaneLevel : MeshLevel {
  Position rows = 0;
  int halvings = 0;  ///< from the coarsest level to this one
  std::array<bool, 2> periodic{};
  // For each slot, and each ghost. A ghost has no neighbour but its host.
  std::vector<Cell> cells{};
  std::vector<std::array<int, 4>> neighbours{};  ///< beyond each Side, or kNoElement

  Partition partition{};
  Ranks holders{};                ///< the ranks that have a part of it
  std::vector<Side> to_ghosts{};  ///< the side of each host that its ghost lies beyond
  Route from_parents{};           ///< takes an item from each of the `lent` to the owner of its children
  Route to_parents{};

  /// The elements that would cover the domain along an axis.
  [[nodiscard]] Position across(int axis) const { return axis == 0 ? columns : rows; }
  [[nodiscard]] Position position_of(Cell cell) const;
  [[nodiscard]] Cell cell_of(Position position) const;
  /// The next cell, unless the domain ends there.
  [[nodiscard]] std::optional<Cell> beyond(Cell cell, Side side) const;
  /// The centre of an element's parent, in widths of the coarsest level.
  [[nodiscard]] Partition::Point centre_of_family(Position position) const;
  [[nodiscard]] int owner(Position position) const { return partition.owner(centre_of_family(position)); }
  /// The slot of an element that this rank owns, or kNoElement.
  [[nodiscard]] int slot_of(Position position) const;
};

}  // namespace coppice::plane
