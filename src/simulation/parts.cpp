#include "simulation/parts.hpp"

#include <algorithm>
#include <utility>

#include "control/resolution_policy.hpp"
#include "physics/units.hpp"
#include "simulation/factory.hpp"
#include "simulation/set_up.hpp"

namespace coppice {
namespace {

/// A stop needs no step of its own if it lies within this fraction of the end time from a switch or from an
/// end of the run.
constexpr double kSameStop = 1e-12;
/// The error of an iterative linear solve may be this fraction of the tolerance. It lies in the stiff modes,
/// which the next step damps.
constexpr double kFractionOfSolves = 0.5;

std::vector<double> ends_of_steps(const TimeSettings& time, const Timeline& timeline) {
  std::vector<double> ends = timeline.switches;
  const double gap = kSameStop * time.end;
  for (const double stop : time.stops) {
    const auto next = std::lower_bound(ends.begin(), ends.end(), stop - gap);
    if (gap < stop && stop < time.end - gap && (next == ends.end() || *next > stop + gap))
      ends.insert(next, stop);
  }
  return ends;
}

/// The diffusivities of curved elements have their widths in them, as Grid::weight_of_diffusivity() says.
double axes_weight(const Grid& grid) {
  if (grid.is_curved) return grid.dimension();
  Pack sum(0);
  for (int axis = 0; grid.batches > 0 && axis < grid.dimension(); ++axis)
    sum += grid.width / grid.width_along(axis, 0) * (grid.width / grid.width_along(axis, 0));
  return grid.dimension() == 1 ? 1 : grid.ranks().max(lane(sum, 0));
}

ProblemFacts facts_of(const Settings& settings, const Domain& domain, Space& space,
                      const Timeline& timeline) {
  const Grid& base = space.grid(0);
  const Problem& problem = settings.problem;
  const Equation& equation = *problem.equation;
  return {.length = base.width * static_cast<double>(base.divisions),
          .viscosity = equation.traits().diffuses_apart ? domain.diffusivity() : scalar_viscosity(equation),
          .viscous = is_viscous(equation),
          .components = equation.components(),
          .captures_shocks = captures_shocks(equation, settings.space.shocks),
          .keeps_positive = !equation.traits().positive.empty(),
          .reacts = problem.reacts(),
          .stiff_boundary = problem.has_robin_boundary() || problem.flows_at_axis(),
          .upwinds = upwinds(equation),
          .upwinds_sound = equation.traits().upwinds && !equation.traits().reflected.empty(),
          .explicit_penalty = space.dg(0).explicit_penalty(),
          .axes_weight = axes_weight(base),
          .switches = ends_of_steps(settings.time, timeline)};
}

SpaceOptions space_options(const Settings& settings, const Plan& plan) {
  SpaceOptions options = settings.space;
  options.error_of_solves = settings.tolerance ? kFractionOfSolves * plan.first_aim(settings.time.end) : 0;
  options.relative_tolerance = settings.tolerance ? std::pow(10, -plan.digits) : 0;
  return options;
}

Settings as_begun(Settings settings, const SavedState* saved) {
  if (saved != nullptr && saved->control.keeps_cycles) settings.method.coupling = Coupling::cycles;
  return settings;
}

}  // namespace

Parts::Parts(Settings given, const SavedState* saved, Timers* timers)
    : settings(as_begun(std::move(given), saved)),
      timers(timers),
      domain(settings.problem),
      timeline(settings.tolerance ? domain.timeline(settings.time.end) : Timeline{}),
      plan(make_plan(settings, domain, timeline, saved)),
      space(make_space(domain, plan.levels[0], space_options(settings, plan), settings.method.transfer)),
      controller(settings, plan, facts_of(settings, domain, *space, timeline)),
      hierarchy(*space, plan.levels[0].nodes),
      estimates(settings.problem, hierarchy, settings.adaptivity.criterion, settings.adaptivity.estimator,
                settings.tolerance.has_value(), domain.scales(),
                settings.tolerance && !settings.adaptivity.refine),
      adaptivity(plan.levels, hierarchy, estimates, [this](auto active) { return affordable_depth(active); }),
      shocks(*space, hierarchy, estimates, plan.digits, time),
      reactions(units_of(settings.problem, domain.scales()).weights),
      reporter(settings.problem, settings.time.end, timeline, hierarchy, estimates, reactions) {}

Marking Parts::marking(double distance, const Subcycling& subcycling) const {
  const MeshControl mesh = controller.mesh();
  return {.thresholds = mesh.thresholds(),
          .travel = controller.forecast({}).travel(distance),
          .depth_limit = mesh.depth_limit(),
          .depth_at_corners = mesh.depth_at_corners(),
          .subcycling = subcycling,
          .is_predictive = mesh.marks_predictively(choose_method(controller.context()).coupling)};
}

int Parts::affordable_depth(std::span<const double> active) {
  const bool is_explicit = choose_method(controller.context()).rule != nullptr;
  auto depth = std::min<std::size_t>(active.size(), controller.context().affordable_depth);
  const auto needed = [&] { return memory.needed(active.first(depth), is_explicit); };
  while (depth > 1 && !memory.fits(needed())) {
    controller.note_lack_of_memory(static_cast<int>(depth) - 1, needed(), memory.budget());
    --depth;
  }
  return static_cast<int>(depth);
}

void Parts::find_breaking(LevelSpan levels) {
  shocks.find_breaking(levels, {.threshold = refine_threshold(plan.tolerance),
                                .lost = plan.tolerance,
                                .depth = controller.state().shock_limit,
                                .scale = plan.scale,
                                .remaining = settings.time.end - time,
                                .forms_shocks = forms_shocks(*settings.problem.equation)});
  controller.note_shock_region(!space->shock_region().empty(), hierarchy.depth());
}

}  // namespace coppice
