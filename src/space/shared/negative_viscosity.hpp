#pragma once

#include "runtime/breakdown.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Throws Breakdown where a viscosity is clearly negative on a leaf, given its `average(batch)` on each
/// element.
template <class Average>
void refuse_negative_viscosity(const Grid& grid, Average average) {
  // A negative average counts as a mere undershoot up to this fraction of the largest average.
  constexpr double kMaxUndershoot = 0.01;
  Pack largest(0);
  for (int b = 0; b < grid.batches; ++b) largest = max(largest, keep(grid.active[b], average(b)));
  const Pack minimum(-kMaxUndershoot * grid.ranks().max(lane_max(largest)));
  grid.ranks().together([&] {
    for (int b = 0; b < grid.batches; ++b) {
      if (const Mask bad = grid.leaf[b] & (average(b) < minimum); xsimd::any(bad))
        throw Breakdown(Breakdown::Cause::negative_viscosity, "the viscosity is negative",
                        grid.centre(b * kLanes + first_lane(bad)));
    }
  });
}

}  // namespace coppice
