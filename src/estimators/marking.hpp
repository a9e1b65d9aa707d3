#pragma once

#include "fields/field.hpp"
#include "mesh/forest.hpp"

namespace coppice {

/// Adds to `twigs` every active element whose indicator exceeds `refine`, with `buffer` layers of
/// neighbours.
void mark_for_refinement(const Forest& forest, int level, const Field& indicator, double refine,
                         Position buffer, RangeSet& twigs);

/// Adds to `twigs` every twig that must stay one, because a child is a twig or is not below `coarsen`.
void mark_for_keeping(const MeshLevel& mesh, const MeshLevel& fine, const Field& fine_indicator,
                      double coarsen, RangeSet& twigs);

}  // namespace coppice
