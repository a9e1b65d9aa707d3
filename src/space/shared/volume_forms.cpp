#include "space/shared/volume_forms.hpp"

#include <algorithm>
#include <limits>

namespace coppice {
namespace {

static_assert(kMaxDegree < kMaxNodesOfLine);

/// An element counts as resolved if its last two modes are below this fraction of the largest value on the
/// level.
constexpr double kResolved = 1e-6;
/// Aliasing makes an error of about the size of the last modes, and below this fraction it has not been seen
/// to grow.
constexpr double kResolvedIfSparing = 1e-4;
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

/// The elements whose last modes exceed `resolved`, and those whose flux is far rougher than their solution
/// and has last modes above `negligible`.
std::vector<Mask> find_unresolved(const Equation& equation, const Grid& grid, const StepToChooseFor& step,
                                  double resolved, double negligible) {
  thread_local std::vector<Pack> of_solution, of_flux, fluxes;
  of_solution.assign(grid.active_batches, Pack(0));
  of_flux.assign(grid.active_batches, Pack(0));
  fluxes.resize(grid.entries());
  raise_tails(grid, [&](int b) { return step.u[b]; }, of_solution);
  for (int axis = 0; negligible < resolved && axis < grid.dimension(); ++axis) {
    const auto flux_of = [&](int b) {
      flux_along({axis}, equation, grid.points, step.u[b], grid.at_nodes(b, step.time), fluxes.data());
      return fluxes.data();
    };
    raise_tails(grid, flux_of, of_flux);
  }
  std::vector<Mask> found(grid.batches, Mask(true));
  for (int b = 0; b < grid.active_batches; ++b)
    found[b] = (of_solution[b] > Pack(resolved)) | (of_flux[b] > kRougherFlux * of_solution[b] + negligible);
  return found;
}

/// Below the finest level, twigs only precondition and leaves are resolved. On the finest level, a shock may
/// reach a resolved element within the step, and without viscosity the errors of aliasing stay. So only a
/// viscous equation is judged element by element.
std::vector<Mask> unresolved_for_implicit_step(const Equation& equation, const Grid& grid,
                                               const StepToChooseFor& step, double relative_tolerance) {
  // Over-integration costs little only on a line.
  const bool is_sparing = relative_tolerance > 0 && grid.dimension() > 1;
  if (!grid.mesh.has_twigs() && !step.at_shock && !forms_shocks(equation))
    return find_unresolved(equation, grid, step, is_sparing ? kResolvedIfSparing : kResolved,
                           is_sparing ? relative_tolerance : kRoundingOfFlux);
  return std::vector(grid.batches, Mask(!grid.mesh.has_twigs()));
}

}  // namespace

/// The flux is most of the work of an explicit step, so such a step spends more only where the solution is
/// not resolved. There it prefers the split form, which keeps an invariant. But behind a slow shock the split
/// form leaves ripples that are half again as large as those of over-integration.
void choose_volume_forms(const Equation& equation, const Grid& grid, const SpaceOptions& options,
                         const StepToChooseFor& step, VolumeForms& forms) {
  const bool may_split = equation.traits().has_two_point_flux && !grid.has_cross_section;
  const bool all_split = may_split && options.split_form == SplitForm::always;
  const bool all_over = !all_split && may_over_integrate(equation, options) &&
                        options.over_integration == OverIntegration::always;
  forms.split.assign(grid.batches, Mask(all_split));
  forms.over_integrated.assign(grid.batches, Mask(all_over));
  const bool splits =
      may_split && step.is_explicit && !step.at_shock && options.split_form == SplitForm::automatic;
  if (all_split || all_over || !(splits || may_over_integrate(equation, options))) return;

  const double negligible = options.relative_tolerance > 0 ? options.relative_tolerance : HUGE_VAL;
  (splits ? forms.split : forms.over_integrated) =
      step.is_explicit ? find_unresolved(equation, grid, step, kResolvedIfSparing, negligible)
                       : unresolved_for_implicit_step(equation, grid, step, options.relative_tolerance);
}

NodeLines lines_along(const Grid& grid, int axis) {
  return {.n = grid.n,
          .stride = grid.stride(axis),
          .count = grid.face_points,
          .first = grid.nodes_on(lower_side(axis)).data(),
          .weights = grid.face_weights.data(),
          .skew = grid.element.skew.row(0)};
}

std::vector<double> flux_points(const Equation& equation, int degree, const SpaceOptions& options) {
  if (!may_over_integrate(equation, options)) return {};
  const std::vector<double>& nodes = lobatto(over_integration_points(degree + 1)).nodes;
  return {nodes.begin() + 1, nodes.end() - 1};
}

}  // namespace coppice
