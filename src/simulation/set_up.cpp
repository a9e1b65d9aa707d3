#include "simulation/set_up.hpp"

#include <cmath>

#include "control/resolution_policy.hpp"
#include "physics/units.hpp"
#include "simulation/reaction_watch.hpp"
#include "simulation/saving.hpp"

namespace coppice {
namespace {

/// The grid on which jumps and the size of the data are looked for: some 500 points.
constexpr LevelShape kFirstLook{.elements = 64, .degree = 8};
/// With a tolerance, the data are probed at this many points. That finds a pulse of 1e-4 of the domain, for a
/// few per cent of a short run.
constexpr double kInitialProbes = 65536;
/// Data that travel are surveyed at this many places within the elements, since some flatter them tenfold.
constexpr int kPlacesOfWaves = 5;
/// Of the scale of the data. Smooth data differ by less across a face, through rounding.
constexpr double kRoundingOfData = 1e-10;

Survey survey(const Settings& settings, const Domain& domain, const Journey& journey, const LevelShape& shape,
              double threshold) {
  const std::unique_ptr<Space> space = domain.discretize(shape, settings.space, {});
  const Grid& grid = space->grid(0);
  Field u;
  ErrorEstimator estimator(*settings.problem.equation, settings.adaptivity.estimator,
                           settings.problem.watched);
  const bool travels = xsimd::any(journey.crossings(Pack(grid.width), grid.degree) > Pack(1));
  Survey result;
  for (int place = 0; place < (travels ? kPlacesOfWaves : 1) && result.share_above == 0; ++place) {
    space->data(0).interpolate_initial(u, static_cast<double>(place) / kPlacesOfWaves);
    Pack squares(0);
    for (int b = 0; b < grid.batches; ++b) {
      const Pack estimate = keep(grid.exists[b], estimator.spatial(grid, b, u, journey, grid.exists[b]));
      result.share_above += xsimd::hadd(keep(estimate > Pack(threshold), Pack(1))) / grid.size();
      squares += estimate * estimate;
    }
    result.total = std::max(result.total, std::sqrt(xsimd::hadd(squares)));
  }
  return result;
}

DataReport report_data(const Settings& settings, const Domain& domain, const Timeline& timeline, double end) {
  const std::unique_ptr<Space> space = domain.discretize(kFirstLook, settings.space, {});
  const Grid& grid = space->grid(0);
  Field u;
  Field jumps;
  space->data(0).sample_initial(u, jumps);
  Pack largest(timeline.boundary_scale);
  const PointState watched = watched_weights(settings.problem);
  Pack jump(0);
  Pack least(HUGE_VAL);
  Pack most(0);
  Pack squared_gradient(0);
  for (int b = 0; b < grid.batches; ++b) {
    for (int k = 0; k < grid.entries(); ++k) largest = max(largest, watched[k / grid.points] * abs(u(b, k)));
    jump = max(jump, jumps(b, 0));
    for (int i = 0; i < grid.points; ++i) least = min(least, u(b, i)), most = max(most, u(b, i));
    for (int c = 0; c < grid.components; ++c)
      squared_gradient += watched[c] * watched[c] * grid.squared_gradient(b, u[b] + c * grid.points);
  }
  double later_jump = 0;
  for (const Timeline::Jump& entering : timeline.jumps) later_jump = std::max(later_jump, entering.size);

  const Problem& problem = settings.problem;
  const double reach = std::max(std::abs(problem.left), std::abs(problem.right));
  const double rounding_of_x = (reach - std::nextafter(reach, 0.0)) / std::sqrt(12.0);  // root mean square
  const double speed = std::max(space->dg(0).greatest_wave_speed(u, 0), space->data(0).boundary_speed(0));
  return {.volume = domain.volume(),
          .reach = reach / problem.length(),
          .scale = greatest(largest),
          // A diffusion matrix does not count: it leaves a jump in the density of a gas standing.
          .initial_jump = problem.equation->traits().jumps != Jumps::smoothed ? greatest(jump) : 0,
          .later_jump = later_jump,
          .rounding = rounding_of_x * std::sqrt(xsimd::hadd(squared_gradient)),
          .viscous = is_viscous(*problem.equation),
          .contrast = problem.equation->traits().positive.empty() ? 1 : greatest(most) / -greatest(-least),
          .least_elements = problem.least_elements(),
          .end = end,
          .growth = problem.reacts() ? ReactionWatch(units_of(problem, domain.scales()).weights)
                                           .initial_growth(grid, space->dg(0), u, domain.diffusivity())
                                     : Growth{},
          .survey = [&, journey = journey_at(speed, settings, domain)](int elements, int degree,
                                                                       double threshold) {
            return survey(settings, domain, journey, {elements, degree}, threshold);
          }};
}

/// Puts the initial state on a level, and raises its indicators by what the nodes miss of the data.
void sample_level(const Settings& settings, const Plan& plan, const Domain& domain, Level& level,
                  Estimates& estimates) {
  const Grid& grid = level.grid;
  const Criterion criterion = settings.adaptivity.criterion;
  Field jumps;
  level.data.sample_initial(level.state, jumps);
  level.dg.limit(level.state);
  estimates.expect(journey_at(level.dg.greatest_wave_speed(level.state, 0), settings, domain));
  estimates.of_state(grid.mesh.number, 0);
  if (criterion == Criterion::none) return;

  // The threshold of the viscosity criterion is zero, which rounding would exceed.
  const Pack noise(criterion == Criterion::viscosity
                       ? kRoundingOfData * units_of(settings.problem, domain.scales()).scale
                       : 0);
  Field& indicator = estimates[grid.mesh.number].indicator;
  for (int b = 0; b < grid.batches; ++b)
    indicator(b, 0) =
        max(indicator(b, 0), keep(jumps(b, 0) > noise, jumps(b, 0) * std::sqrt(grid.spacing())));
  if (criterion == Criterion::viscosity) return;

  const double enough = choose_thresholds(settings.adaptivity, plan.first_aim(settings.time.end), 0).refine;
  if (settings.tolerance) {
    level.data.probe_initial(level.state, kInitialProbes, enough, indicator);
  } else if (grid.mesh.number + 1 < std::ssize(plan.levels)) {
    level.data.probe_initial(level.state, static_cast<double>(grid.mesh.extent) * grid.points, enough,
                             indicator);
  }
}

}  // namespace

Plan make_plan(const Settings& settings, const Domain& domain, const Timeline& timeline,
               const SavedState* saved) {
  if (!settings.tolerance) return plan_from_lists(settings, domain.scales()[0] * std::sqrt(domain.volume()));
  if (saved == nullptr)
    return plan_from_tolerance(settings, report_data(settings, domain, timeline, settings.time.end));
  DataReport data =
      report_data(settings, domain, domain.timeline(saved->control.planned_end), saved->control.planned_end);
  data.base = saved_base(*saved);
  return plan_from_tolerance(settings, data);
}

Journey journey_at(double speed, const Settings& settings, const Domain& domain) {
  if (!settings.tolerance) return {};
  const Problem& problem = settings.problem;
  const bool closed = problem.periodic() || (problem.left_boundary.kind == BoundaryKind::wall &&
                                             problem.right_boundary.kind == BoundaryKind::wall);
  Journey journey{speed, std::min(speed * settings.time.end, closed ? HUGE_VAL : problem.length()),
                  domain.diffusivity()};
  if (problem.equation->components() > 1) journey.weights = modest_weights(problem, domain.scales());
  return journey;
}

void build_hierarchy(const Settings& settings, const Plan& plan, const Domain& domain, Hierarchy& hierarchy,
                     Estimates& estimates, const std::function<Marking()>& marking) {
  const auto sample = [&](int l) { sample_level(settings, plan, domain, hierarchy[l], estimates); };
  Adaptivity adaptivity(plan.levels, hierarchy, estimates);
  sample(0);
  const int most = plan.starts_at_shock ? plan.shock_depth : static_cast<int>(plan.levels.size());
  for (int depth = 1; depth < most && hierarchy.depth() >= depth; ++depth) {
    std::vector<int> sizes(plan.levels.size());
    for (int l = 0; l < hierarchy.levels(); ++l) sizes[l] = hierarchy[l].grid.active_count;
    adaptivity.refine_mesh(marking());
    // Nesting may have widened the coarser levels too.
    for (int l = 1; l < hierarchy.depth(); ++l) {
      if (hierarchy[l].grid.active_count != sizes[l]) sample(l);
    }
  }
  hierarchy.project_state();
}

}  // namespace coppice
