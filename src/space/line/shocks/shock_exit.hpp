#pragma once

#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Lets a shock that has arrived at a subsonic outflow leave in one piece.
///
/// The characteristic that enters there must carry the state behind the shock. While a smeared shock passes,
/// no outer state made from the last element knows that state, and the error is permanent: a tenth of the
/// shock or more is reflected. So the state behind the shock is extended to the boundary beforehand, and what
/// this adds counts as flux through the boundary. The shock leaves early by about its own width.
void release_shock(const Equation& equation, const LineGrid& grid, Side side, double time, double step,
                   Field& u, FaceField& applied_flux);

}  // namespace coppice::line
