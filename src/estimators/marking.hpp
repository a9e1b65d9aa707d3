#pragma once

#include "fields/field.hpp"
#include "mesh/forest.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Sets `marked` to the active elements whose indicator will exceed `refine` once the solution has moved by a
/// `fraction` of an element, in any direction. All ranks call it together.
void mark_for_refinement(const Grid& grid, const Field& indicator, double refine, double fraction,
                         RangeSet& marked);

/// Adds to `twigs` every twig that must stay one: because a child is a twig or is not below `coarsen`, or
/// because its own indicator is above `min_kept`.
void mark_for_keeping(const MeshLevel& mesh, const MeshLevel& fine, const Field& indicator,
                      const Field& fine_indicator, double min_kept, double coarsen, RangeSet& twigs);

}  // namespace coppice
