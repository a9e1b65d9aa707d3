#pragma once

#include "physics/point_state.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// How the conserved variables compare. Errors count in the units of the tolerance, which are those of the
/// first variable unless the problem watches others.
struct Units {
  PointState weights{};  ///< the factors that bring each variable to those units
  double scale = 0;      ///< the typical magnitude of the solution in those units
};

/// `scales` are the typical magnitudes of the variables. A variable that is not watched is held to the same
/// accuracy, relative to its magnitude, as those that are.
[[nodiscard]] Units units_of(const Problem& problem, const PointState& scales);

/// The weights of units_of(), except that a variable that is not watched has a weight of at most 1.
[[nodiscard]] PointState capped_weights(const Problem& problem, const PointState& scales);

/// For each conserved variable, its weight if it is watched, and 0 otherwise. A primitive variable counts for
/// the conserved one with the same index.
[[nodiscard]] PointState watched_weights(const Problem& problem);

}  // namespace coppice
