#pragma once

#include "coppice/detail/equation_interface.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// Mends elements whose mean is not admissible, by a small diffusive exchange with their neighbours.
///
/// Twigs exchange with twigs and leaves with leaves, so every balance between the levels still holds. The
/// exchange grows until it suffices. Throws Breakdown if a small one does not: then the step was too long.
void share_means(const Equation& equation, const LineGrid& grid, Field& u);

}  // namespace coppice::line
