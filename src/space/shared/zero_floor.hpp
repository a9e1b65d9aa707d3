#pragma once

#include "physics/problem.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Keeps a component that may be 0, such as a concentration, from going below 0 on the nodes of the leaves.
///
/// Zhang and Shu's scaling towards the mean does that within an element. A negative mean is raised to 0. If
/// the component has no source, all other leaves pay for that in proportion to their totals, so that it stays
/// conserved. Otherwise, or if they hold too little, the amount counts as produced and is added to `applied`,
/// which may be null.
void floor_at_zero(const Problem& problem, const Grid& grid, int component, Field& u, FaceField* applied);

}  // namespace coppice
