#pragma once

#include <vector>

#include "space/grid.hpp"
#include "space/options.hpp"

namespace coppice {

/// Sets the elements on which the flux is over-integrated in a step from u. All ranks call it together.
void choose_over_integrated(const Equation& equation, const Grid& grid, const SpaceOptions& options,
                            bool capturing, const Field& u, double time, std::vector<Mask>& chosen);

/// The reference coordinates on a line of nodes, other than the nodes, at which the flux may be evaluated.
[[nodiscard]] std::vector<double> flux_points(const Equation& equation, int degree,
                                              const SpaceOptions& options);

}  // namespace coppice
