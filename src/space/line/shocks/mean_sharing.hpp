#pragma once

#include "coppice/detail/equation_interface.hpp"
#include "space/line/grid.hpp"

namespace coppice {

/// Mends elements whose mean is not admissible, by a small diffusive exchange with their neighbours.
///
/// Twigs exchange with twigs and leaves with leaves, so every balance between the levels still holds. The
/// exchange grows until it suffices. Throws Breakdown if a small one does not: then the step was too long.
void share_means(const Equation& equation, const Grid& grid, Field& u);

}  // namespace coppice
