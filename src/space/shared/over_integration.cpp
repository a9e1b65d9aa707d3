#include "space/shared/over_integration.hpp"

#include <algorithm>
#include <limits>

namespace coppice {
namespace {

/// An element counts as resolved if its last two modes are below this fraction of the largest value on the
/// level.
constexpr double kResolved = 1e-6;
/// An element is also over-integrated if the last modes of the flux are this many times those of the
/// solution, as for a pure sine wave. Aliasing would hide those modes from the estimates.
constexpr double kRougherFlux = 100;
/// Modes of the flux below this fraction are round-off.
constexpr double kRoundingOfFlux = 1e-13;

bool may_over_integrate(const Equation& equation, const SpaceOptions& options) {
  return options.over_integration != OverIntegration::never && !equation.traits().linear;
}

/// Raises `tails` to the last two modes of each component, divided by the component's largest value at the
/// corners of the level's elements. `values_of(batch)` gives all components, and is called once for each
/// batch.
template <class ValuesOf>
void raise_tails(const Grid& grid, ValuesOf values_of, std::vector<Pack>& tails) {
  thread_local std::vector<Pack> last;
  last.resize(static_cast<std::size_t>(grid.active_batches) * grid.components);
  State<kMaxComponents> sizes;
  sizes.fill(Pack(0));
  for (int b = 0, k = 0; b < grid.active_batches; ++b) {
    const Pack* values = values_of(b);
    for (int c = 0; c < grid.components; ++c, values += grid.points) {
      std::array<Pack, 2> modes;
      grid.last_modes(values, 2, modes.data());
      last[k++] = max(modes[0], modes[1]);
      for (int corner = 0; corner < 1 << grid.dimension(); ++corner) {
        const int offset = (corner & 1) + (corner >> 1 & 1) * grid.stride(1) + (corner >> 2) * grid.stride(2);
        sizes[c] = max(sizes[c], keep(grid.active[b], abs(values[grid.degree * offset])));
      }
    }
  }
  for (int c = 0; c < grid.components; ++c) {
    const double scale =
        1 / std::max(grid.mesh.holders.max(lane_max(sizes[c])), std::numeric_limits<double>::min());
    for (int b = 0; b < grid.active_batches; ++b)
      tails[b] = max(tails[b], scale * last[b * grid.components + c]);
  }
}

}  // namespace

/// Below the finest level, twigs only precondition and leaves are resolved. On the finest level, a shock may
/// reach a resolved element within the step, and without viscosity the errors of aliasing stay. So only a
/// viscous equation is judged element by element.
void choose_over_integrated(const Equation& equation, const Grid& grid, const SpaceOptions& options,
                            bool capturing, const Field& u, double time, std::vector<Mask>& chosen) {
  const bool is_automatic = options.over_integration == OverIntegration::automatic;
  const bool any = may_over_integrate(equation, options) && !(is_automatic && grid.mesh.has_twigs());
  chosen.assign(grid.batches, Mask(any));
  if (!any || !is_automatic || capturing || forms_shocks(equation)) return;

  thread_local std::vector<Pack> of_solution, of_flux, fluxes;
  of_solution.assign(grid.active_batches, Pack(0));
  of_flux.assign(grid.active_batches, Pack(0));
  fluxes.resize(grid.entries());
  raise_tails(grid, [&](int b) { return u[b]; }, of_solution);
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const auto flux_of = [&](int b) {
      flux_along({axis}, equation, grid.points, u[b], grid.at_nodes(b, time), fluxes.data());
      return fluxes.data();
    };
    raise_tails(grid, flux_of, of_flux);
  }
  for (int b = 0; b < grid.active_batches; ++b)
    chosen[b] =
        (of_solution[b] > Pack(kResolved)) | (of_flux[b] > kRougherFlux * of_solution[b] + kRoundingOfFlux);
}

std::vector<double> flux_points(const Equation& equation, int degree, const SpaceOptions& options) {
  if (!may_over_integrate(equation, options)) return {};
  const std::vector<double>& nodes = lobatto(over_integration_points(degree + 1)).nodes;
  return {nodes.begin() + 1, nodes.end() - 1};
}

}  // namespace coppice
