#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/base_mesh.hpp"
#include "mesh/forest.hpp"
#include "ranks/partition.hpp"

namespace coppice::tensor {

/// One level of a forest of quadrilaterals or hexahedra.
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

  [[nodiscard]] std::span<const Side> sides() const { return sides_of(base->dimension); }
  [[nodiscard]] std::int64_t tree_of(Position position) const {
    return position >> base->dimension * halvings;
  }
  [[nodiscard]] Adjacent beyond(Position position, Side side) const;
  /// Whether the neighbour beyond a side has the same parent.
  [[nodiscard]] bool faces_sibling(Position position, Side side) const {
    return ratio > 1 && ((position >> axis_of(side) & 1) == 0) == is_upper(side);
  }
  [[nodiscard]] const Orientation& orientation(int slot, Side side) const {
    return base->orientations[neighbours[slot].orientations[side]];
  }
  /// The point at these fractions of the edges of an element.
  [[nodiscard]] Point point(Position position, Vector fractions) const;
  [[nodiscard]] BaseMesh::Edges edges(Position position) const;
  /// The centre of an element's parent. The partition assigns elements by this point, so siblings have the
  /// same owner.
  [[nodiscard]] Point centre_of_family(Position position) const;
  [[nodiscard]] int owner(Position position) const {
    return partition.parts() > 1 ? partition.owner(centre_of_family(position)) : 0;
  }
  /// The slot of an element that this rank owns, or kNoElement.
  [[nodiscard]] int slot_of(Position position) const;
  /// Whether a slot, which may be kNoElement, holds an element in this state.
  [[nodiscard]] bool has_state(int slot, ElementState state) const {
    return slot != kNoElement && elements[slot].state == state;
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
