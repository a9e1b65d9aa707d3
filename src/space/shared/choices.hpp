#pragma once

#include <optional>
#include <vector>

#include "coppice/detail/equation_interface.hpp"
#include "space/grid.hpp"
#include "space/options.hpp"

namespace coppice {

// What the operators of all dimensions make of their options.

/// Where the flux is over-integrated on a level in a step.
[[nodiscard]] OverIntegration over_integration_on(const Grid& grid, const Equation& equation,
                                                  const SpaceOptions& options, bool capturing);

/// The points on a line of nodes, other than these, at which the flux is evaluated.
[[nodiscard]] std::vector<double> flux_points(const Equation& equation, int degree,
                                              const SpaceOptions& options);

/// Sets the elements on which shock capturing may act, and returns whether there are any. `confined` is as in
/// LevelOperator::confine_capturing().
bool choose_captured(const Equation& equation, const Grid& grid, const ShockOptions& options,
                     const std::optional<std::vector<Mask>>& confined, std::vector<Mask>& captured);

}  // namespace coppice
