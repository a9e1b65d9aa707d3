#pragma once

namespace coppice {

/// What the space of a problem can do, and what is expensive in it. The rest of the solver asks for these,
/// and not for the dimension.
struct SpaceTraits {
  /// The space factors its implicit systems, also with the Jacobian of all terms. Otherwise it iterates,
  /// which makes every implicit term expensive.
  bool has_direct_solver = false;

  /// A layer of elements around each refined zone is a large part of the work.
  bool has_expensive_buffers = false;
  /// The elements of a level lie in the order of their slots, so that the twigs tell where each is, and each
  /// patch is an interval.
  bool is_ordered = false;
  /// The largest number of levels. A forest of very many octrees has room for fewer: see kMaxPositions.
  int max_levels = 0;
};

inline constexpr SpaceTraits kLineTraits{.has_direct_solver = true, .is_ordered = true, .max_levels = 36};
inline constexpr SpaceTraits kTensorTraits{.has_expensive_buffers = true, .max_levels = 20};

constexpr const SpaceTraits& space_traits(int dimension) {
  return dimension == 1 ? kLineTraits : kTensorTraits;
}

}  // namespace coppice
