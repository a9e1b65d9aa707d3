#pragma once

#include <cstdint>

#include "geometry/side.hpp"

namespace coppice {

/// An element's number on its level, counted as if the level covered the domain. Siblings have consecutive
/// positions.
using Position = std::int64_t;
/// A level has at most this many positions, which leaves room for sums of two. So a forest with more trees
/// may have fewer levels.
inline constexpr double kMaxPositions = 0x1p61;

/// A frozen element is not solved for: it holds its parent's values, for an active neighbour to read. Twigs
/// and leaves are active, and a twig has active children.
enum class ElementState : std::uint8_t { frozen, twig, leaf };

/// The positions from `begin` up to, but without, `end`.
struct Range {
  Position begin = 0;
  Position end = 0;

  friend bool operator==(const Range&, const Range&) = default;
};

inline constexpr int kNoElement = -1;
/// Where a slot is expected, `kElsewhere - k` stands for the k-th of the elements that other ranks hold.
inline constexpr int kElsewhere = -2;

/// A node of the forest. Its links are slots: indices into the elements that exist on a level.
struct Element {
  Position position = 0;
  ElementState state = ElementState::leaf;
  int parent = kNoElement;
  int first_child = kNoElement;  ///< set for a twig whose children are on this rank, in consecutive slots

  [[nodiscard]] bool active() const { return state != ElementState::frozen; }
};

/// A face, as the side of one of its elements.
struct Face {
  int slot = 0;
  Side side = kLeft;
  int boundary = -1;  ///< its number among the boundaries of the base mesh, if it lies on one
};

/// The resolution of one level.
struct LevelShape {
  /// The number of divisions of the domain, as in `levels.elements`: on a box, the elements along x.
  Position elements = 0;
  int degree = 0;
  int nodes = 0;  ///< in time
};

}  // namespace coppice
