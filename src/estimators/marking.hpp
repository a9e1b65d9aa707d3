#pragma once

#include "fields/field.hpp"
#include "mesh/forest.hpp"

namespace coppice {

struct Thresholds {
  double refine = 0;
  double coarsen = 0;
};

/// Adds to `twigs` every active element whose indicator exceeds `refine`, with `buffer` neighbours on each
/// side.
void mark_for_refinement(const MeshLevel& mesh, const Field& indicator, double refine, Position buffer,
                         RangeSet& twigs);

/// Adds to `twigs` every twig that must stay one, because a child is a twig or is not below `coarsen`.
void mark_for_keeping(const MeshLevel& mesh, const MeshLevel& fine, const Field& fine_indicator,
                      double coarsen, RangeSet& twigs);

}  // namespace coppice
