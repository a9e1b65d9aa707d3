#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "geometry/base_mesh.hpp"
#include "mesh/forest.hpp"
#include "ranks/partition.hpp"

namespace coppice::tensor {

/// One level of a forest of quadrilaterals or hexahedra, or the leaves of all its levels as one mesh.
///
/// Positions follow the trees of the base mesh, and Morton's curve within each tree. So bit a of a child's
/// position tells whether the child lies on the upper side of its parent along axis a. The active elements
/// have the first slots, so that siblings share a batch, and whole batches of frozen elements can be skipped.
struct TensorLevel : MeshLevel {
  /// The position beyond a side of an element, whether or not it has an element.
  struct Adjacent {
    Position position;  ///< negative at the boundary
    int orientation;    ///< an index into the orientations of the base mesh
  };
  /// The slot beyond each side of an element, or kNoElement, and how that neighbour is turned.
  struct Neighbours {
    std::array<int, kAllSides.size()> slots{kNoElement, kNoElement, kNoElement,
                                            kNoElement, kNoElement, kNoElement};
    std::array<std::uint8_t, kAllSides.size()> orientations{};
  };

  /// Stands in place of a slot where the leaves beyond a side are larger or smaller.
  static constexpr int kAcrossMortar = -2;
  /// A face at which a coarse leaf meets the finer ones. Those are siblings, so either all are ghosts or none
  /// is.
  struct Mortar {
    int coarse = 0;
    Side side = kLeft;          ///< the side of the coarse leaf
    int level = 0;              ///< the level of the coarse leaf
    int to_fine = 0;            ///< the orientation of the fine leaves
    std::array<int, 4> fine{};  ///< in the order of the coarse leaf's children on that side
  };

  const BaseMesh* base = nullptr;
  int halvings = 0;  ///< how often the edges are halved from the coarsest level to this one
  /// A mask of the bits of a position that count the elements along the first axis of their tree.
  Position axis_bits = 0;
  /// The neighbours of each slot and each ghost. A ghost has no neighbour but its host.
  std::vector<Neighbours> neighbours{};

  Partition partition{};
  std::vector<Side> to_ghosts{};  ///< for each ghost, the side of its host that it touches
  Route from_parents{};  ///< takes an item from each parent in `remote_parents` to the owner of its children
  Route to_parents{};

  // Only the mesh of the leaves has these. Its `halvings` are those of its finest leaves.
  std::vector<const TensorLevel*> homes{};  ///< the levels in use
  std::vector<Mortar> mortars{};
  std::vector<int> adjacent{};  ///< the slots of all leaves that touch each slot and each ghost in a face
  std::vector<int> first_adjacent{};  ///< where the list of each begins, and where the last one ends

  /// The level whose positions and widths hold for an element.
  [[nodiscard]] const TensorLevel& home(int slot) const {
    return origins.empty() ? *this : *homes[origins[slot].level];
  }

  [[nodiscard]] std::span<const Side> sides() const { return sides_of(base->dimension); }
  [[nodiscard]] std::int64_t tree_of(Position position) const {
    return position >> base->dimension * halvings;
  }
  [[nodiscard]] Adjacent beyond(Position position, Side side) const;
  /// Whether the neighbour beyond a side has the same parent.
  [[nodiscard]] bool faces_sibling(Position position, Side side) const {
    return ratio > 1 && ((position >> axis_of(side) & 1) == 0) == is_upper(side);
  }
  /// The number of children of a parent that touch one of its sides.
  [[nodiscard]] int children_on_side() const { return std::max(ratio / 2, 1); }
  /// The number among its siblings of the k-th child on a side: k with the bit of the side's axis inserted.
  [[nodiscard]] int child_on(Side side, int k) const {
    const int bit = 1 << axis_of(side);
    return ratio > 1 ? k % bit + (is_upper(side) ? bit : 0) + 2 * bit * (k / bit) : 0;
  }
  [[nodiscard]] const Orientation& orientation(int slot, Side side) const {
    return base->orientations[neighbours[slot].orientations[side]];
  }
  /// The point at these fractions of the edges of an element.
  [[nodiscard]] Point point(Position position, Vector fractions) const;
  /// The part of its block that an element covers.
  [[nodiscard]] BlockCell cell(Position position) const;
  /// The centre of an element's parent. The partition assigns elements by this point, so siblings have the
  /// same owner.
  [[nodiscard]] Point centre_of_family(Position position) const;
  [[nodiscard]] int owner(Position position) const {
    return partition.parts() > 1 ? partition.owner(centre_of_family(position)) : 0;
  }
  /// The slot of an element that this rank owns, or kNoElement.
  [[nodiscard]] int slot_of(Position position) const;
  /// Whether a slot, which may be negative, holds an element in this state.
  [[nodiscard]] bool has_state(int slot, ElementState state) const {
    return slot >= 0 && elements[slot].state == state;
  }

  /// The faces of the active elements at the boundary of the domain, ordered by their boundaries.
  [[nodiscard]] std::vector<Face> boundary_faces() const;
  /// The faces at which the level meets its parent level or its child level: first those from an active
  /// element to a frozen one, and then those from a twig to a leaf. So the first kind keeps its order when
  /// the twigs change.
  [[nodiscard]] std::vector<Face> coarse_fine_faces() const;
};

/// Sets the neighbours, the ghosts and the frozen layer of a level that has its own elements and patches. All
/// ranks call it together.
void find_neighbours(TensorLevel& level);

}  // namespace coppice::tensor
