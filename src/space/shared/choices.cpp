#include "space/shared/choices.hpp"

#include <algorithm>

#include "basis/reference_element.hpp"

namespace coppice {
namespace {

bool over_integrates(const Equation& equation, const SpaceOptions& options) {
  return options.over_integration != OverIntegration::never && !equation.traits().linear;
}

}  // namespace

/// Below the finest level, twigs only precondition and leaves are resolved. On it, a shock may reach a
/// resolved element within the step, and without viscosity the errors of aliasing stay.
OverIntegration over_integration_on(const Grid& grid, const Equation& equation, const SpaceOptions& options,
                                    bool capturing) {
  if (!over_integrates(equation, options)) return OverIntegration::never;
  if (options.over_integration != OverIntegration::automatic) return options.over_integration;
  if (grid.mesh.has_twigs()) return OverIntegration::never;
  return capturing || forms_shocks(equation) ? OverIntegration::always : OverIntegration::automatic;
}

std::vector<double> flux_points(const Equation& equation, int degree, const SpaceOptions& options) {
  if (!over_integrates(equation, options)) return {};
  const std::vector<double>& nodes = lobatto(over_integration_points(degree + 1)).nodes;
  return {nodes.begin() + 1, nodes.end() - 1};
}

bool choose_captured(const Equation& equation, const Grid& grid, const ShockOptions& options,
                     const std::optional<std::vector<Mask>>& confined, std::vector<Mask>& captured) {
  captured = grid.exists;
  if (!confined || options.method != ShockMethod::automatic) return captures_shocks(equation, options);
  if (equation.traits().jumps != Jumps::carried) return false;
  for (int b = 0; b < grid.batches; ++b)
    captured[b] = b < std::ssize(*confined) ? captured[b] & (*confined)[b] : Mask(false);
  return grid.ranks().any(std::ranges::any_of(captured, [](const Mask& mask) { return xsimd::any(mask); }));
}

}  // namespace coppice
