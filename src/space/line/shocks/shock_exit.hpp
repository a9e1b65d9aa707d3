#pragma once

#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Lets a shock that has arrived at a subsonic outflow leave in one piece.
///
/// The wave that enters there must be that of the state behind the shock. No outer state made from the last
/// element can know it while a smeared shock passes, and the error stays for good: a tenth of the shock and
/// more comes back. So the state behind the shock is extended to the boundary before that, and what this adds
/// counts as flux through the boundary. The shock leaves early by about its own width.
void release_shock(const Equation& equation, const LineGrid& grid, Side side, double time, double step,
                   Field& u, FaceField& applied_flux);

}  // namespace coppice::line
