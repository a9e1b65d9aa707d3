#pragma once

#include "space/line/line_grid.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::line {

/// Compares polynomials with the initial state at `count` equally spaced points across the domain, and raises
/// `missed` to the L2 error of u on each active element that is not yet above `enough`. Every level uses the
/// same points, so that none loses what its parent has found.
void raise_by_probes(const InitialState& state, const LineGrid& grid, const Field& u, double count,
                     double enough, Field& missed);

}  // namespace coppice::line
