#include "simulation/set_up.hpp"

#include <cmath>

#include "control/resolution_policy.hpp"
#include "geometry/mesh.hpp"
#include "physics/units.hpp"
#include "settings/footprint.hpp"
#include "simulation/contrast.hpp"
#include "simulation/factory.hpp"
#include "simulation/reaction_monitor.hpp"
#include "simulation/saving.hpp"

namespace coppice {
namespace {

/// How closely the initial data are examined.
struct Scan {
  /// The grid on which jumps and the size of the data are looked for, by its elements along the side of a
  /// square.
  LevelShape grid;
  /// With a tolerance, the data are probed at this many points, for a few per cent of a short run.
  double probes;
};
/// The scans of a line, a square and a cube. The probes find a pulse of 1e-4 of a line, and a spot of 1/500
/// of the side of a square or of 1/128 of the edge of a cube.
constexpr std::array kScans{Scan{.grid = {.elements = 64, .degree = 8}, .probes = 65536},
                            Scan{.grid = {.elements = 24, .degree = 8}, .probes = 262144},
                            Scan{.grid = {.elements = 8, .degree = 7}, .probes = 2097152}};
/// Data that travel are scanned at this many shifts against the elements, since some shifts make the estimate
/// ten times too small.
constexpr int kPhasesOfWaves = 5;
/// Through rounding, smooth data jump across a face by less than this fraction of their scale.
constexpr double kRoundingOfData = 1e-10;

ErrorScan scan_errors(const Settings& settings, const Domain& domain, const ErrorTransport& transport,
                      const LevelShape& shape, double threshold) {
  const std::unique_ptr<Space> space = make_space(domain, shape, settings.space);
  const Grid& grid = space->grid(0);
  Field u;
  ErrorEstimator estimator(*settings.problem.equation, settings.adaptivity.estimator,
                           settings.problem.watched);
  const bool travels =
      !grid.is_curved && xsimd::any(transport.crossings(Pack(grid.width), grid.degree) > Pack(1));
  ErrorScan result;
  for (int phase = 0; phase < (travels ? kPhasesOfWaves : 1) && result.fraction_above == 0; ++phase) {
    space->data(0).interpolate_initial(u, static_cast<double>(phase) / kPhasesOfWaves);
    Pack squares(0);
    Pack above(0);
    for (int b = 0; b < grid.batches; ++b) {
      const Pack estimate = keep(grid.exists[b], estimator.spatial(grid, b, u, transport, grid.exists[b]));
      above += keep(row_weight(grid) * estimate > Pack(threshold), Pack(1));
      squares += estimate * estimate;
    }
    result.fraction_above =
        grid.ranks().sum(lane_sum(above)) / static_cast<double>(grid.mesh.active_on_all_ranks());
    result.total = std::max(result.total, std::sqrt(grid.ranks().sum(lane_sum(squares))));
  }
  return result;
}

DataReport report_data(const Settings& settings, const Domain& domain, const Timeline& timeline, double end) {
  const Problem& problem = settings.problem;
  const double elongation =
      problem.mesh ? std::pow(problem.mesh->size(), -1.0 / problem.dimension()) : problem.domain.elongation();
  const double length = problem.mesh ? problem.mesh->width : problem.domain.length();
  LevelShape scan = kScans.at(problem.dimension() - 1).grid;
  const double wanted = static_cast<double>(scan.elements) * elongation;
  scan.elements = std::llround(std::ceil(wanted));
  // A mesh may have far more blocks than the scan needs.
  if (problem.mesh)
    scan.degree = std::max(static_cast<int>(std::ceil((scan.degree + 1) * std::min(wanted, 1.0))) - 1, 1);
  SpaceOptions on_each_rank = settings.space;
  on_each_rank.ranks = {};
  const std::unique_ptr<Space> space = make_space(domain, scan, on_each_rank);
  const Grid& grid = space->grid(0);
  Field u;
  Field jumps;
  space->data(0).sample_initial(u, jumps);
  space->data(0).count_blasts_as_jumps(u, jumps);
  Pack largest(timeline.boundary_scale);
  const PointState watched = watched_weights(settings.problem);
  Pack jump(0);
  Contrast contrast(*problem.equation);
  contrast.include(grid, u);
  Pack squared_gradient(0);
  for (int b = 0; b < grid.batches; ++b) {
    const Mask exists = grid.exists[b];
    for (int k = 0; k < grid.entries(); ++k)
      largest = max(largest, keep(exists, watched[k / grid.points] * abs(u(b, k))));
    jump = max(jump, keep(exists, jumps(b, 0)));
    for (int c = 0; c < grid.components; ++c)
      squared_gradient +=
          keep(exists, watched[c] * watched[c] * grid.squared_gradient(b, u[b] + c * grid.points));
  }
  double later_jump = 0;
  for (const Timeline::Jump& entering : timeline.jumps) later_jump = std::max(later_jump, entering.size);

  const double reach = problem.domain.reach();
  const double rounding_of_x = (reach - std::nextafter(reach, 0.0)) / std::sqrt(12.0);  // root mean square
  const double speed = std::max(space->dg(0).transport_speed(u, 0), space->data(0).boundary_speed(0));
  const ErrorTransport transport = error_transport_at(speed, settings, domain);
  return {.volume = domain.volume(),
          .length = length,
          .dimension = problem.dimension(),
          .elongation = elongation,
          .is_mesh = problem.mesh != nullptr,
          .reach = reach / length,
          .scale = lane_max(largest),
          // A diffusion matrix does not count: it leaves a jump in the density of a gas standing.
          .initial_jump = problem.equation->traits().jumps != Jumps::smoothed ? lane_max(jump) : 0,
          .later_jump = later_jump,
          .smoothed_jump = problem.equation->traits().jumps == Jumps::smoothed ? lane_max(jump) : 0,
          .rounding = rounding_of_x * std::sqrt(lane_sum(squared_gradient)),
          .viscous = is_viscous(*problem.equation),
          .moves = problem.equation->traits().has_flux,
          .contrast = contrast.over(grid.ranks()),
          .min_elements = problem.min_elements(),
          .end = end,
          .growth = problem.reacts() ? ReactionMonitor(units_of(problem, domain.scales()).weights)
                                           .initial_growth(grid, space->dg(0), u, domain.diffusivity())
                                     : Growth{},
          .scan_errors =
              [&, transport](int elements, int degree, double threshold) {
                return scan_errors(settings, domain, transport, {elements, degree}, threshold);
              },
          .affordable_elements =
              [&](int degree) {
                const LevelShape shape{.degree = degree, .nodes = kMaxPlannedNodes};
                return memory_of_ranks(settings) /
                       bytes_of_element(settings, shape, settings.leaves_method_open());
              }};
}

/// Puts the initial state on a level, and raises its indicators by what the nodes miss of the data.
void sample_level(const Settings& settings, const Plan& plan, const Domain& domain, Level& level,
                  Estimates& estimates) {
  const Grid& grid = level.grid;
  const Criterion criterion = settings.adaptivity.criterion;
  Field jumps;
  level.data.sample_initial(level.state, jumps);
  if (plan.starts_at_shock) level.data.count_blasts_as_jumps(level.state, jumps);
  level.dg.limit(level.state);
  estimates.set_transport(error_transport_at(level.dg.transport_speed(level.state, 0), settings, domain));
  estimates.of_state(grid.mesh.number, 0);
  if (criterion == Criterion::none) return;

  // The threshold of the viscosity criterion is zero, which rounding would exceed.
  const bool by_viscosity = criterion == Criterion::viscosity;
  const Pack noise(by_viscosity ? kRoundingOfData * units_of(settings.problem, domain.scales()).scale : 0);
  Field& indicator = estimates[grid.mesh.number].indicator;
  const double weight = estimates.weight(grid);
  for (int b = 0; b < grid.batches; ++b) {
    const Pack error = weight * jumps(b, 0) * sqrt(grid.norm[b].total(0) / grid.n);
    indicator(b, 0) = max(indicator(b, 0), keep(jumps(b, 0) > noise, error));
  }
  if (by_viscosity) return;

  const double enough = choose_thresholds(settings.adaptivity, plan.first_aim(settings.time.end), 0).refine;
  if (!settings.tolerance && grid.mesh.number + 1 >= std::ssize(plan.levels)) return;
  const double probes = !settings.tolerance ? static_cast<double>(grid.mesh.extent) * grid.points
                                            : kScans.at(grid.dimension() - 1).probes;
  indicator.assign_scaled(1 / weight, indicator);
  level.data.probe_initial(level.state, probes, enough / weight, indicator);
  indicator.assign_scaled(weight, indicator);
}

}  // namespace

Plan make_plan(const Settings& settings, const Domain& domain, const Timeline& timeline,
               const SavedState* saved) {
  if (!settings.tolerance) return plan_from_lists(settings, domain.scales()[0] * std::sqrt(domain.volume()));
  const bool resumes = saved != nullptr;
  const double end = resumes ? saved->control.planned_end : settings.time.end;
  DataReport data = report_data(settings, domain, resumes ? domain.timeline(end) : timeline, end);
  if (resumes) data.base = saved_base(*saved, settings.problem, settings.space.ranks);
  return plan_from_tolerance(settings, data);
}

ErrorTransport error_transport_at(double speed, const Settings& settings, const Domain& domain) {
  if (!settings.tolerance) return {};
  const Problem& problem = settings.problem;
  const bool open = problem.any_part([](const Boundary& part) {
    return part.kind != BoundaryKind::periodic && part.kind != BoundaryKind::wall;
  });
  const double across = problem.domain.length(0) + problem.domain.length(1) + problem.domain.length(2);
  ErrorTransport transport{speed, std::min(speed * settings.time.end, open ? across : HUGE_VAL),
                           domain.diffusivity(), settings.time.end};
  if (problem.equation->components() > 1) transport.weights = capped_weights(problem, domain.scales());
  return transport;
}

void build_hierarchy(const Settings& settings, const Plan& plan, const Domain& domain, Hierarchy& hierarchy,
                     Estimates& estimates, Adaptivity& adaptivity, const std::function<Marking()>& marking) {
  const auto sample = [&](int l) { sample_level(settings, plan, domain, hierarchy[l], estimates); };
  sample(0);
  const int maximum = plan.starts_at_shock ? plan.shock_depth : static_cast<int>(plan.levels.size());
  for (int depth = 1; depth < maximum && hierarchy.depth() >= depth; ++depth) {
    const auto stamp = [&](int l) {
      return std::pair(hierarchy[l].grid.mesh.active_on_all_ranks(), hierarchy[l].grid.mesh.repartitions);
    };
    std::vector<std::pair<Position, int>> before(plan.levels.size());
    for (int l = 0; l < hierarchy.levels(); ++l) before[l] = stamp(l);
    adaptivity.refine_mesh(marking());
    // Nesting may have widened the coarser levels too, and given them new owners.
    for (int l = 1; l < hierarchy.depth(); ++l) {
      if (stamp(l) != before[l]) sample(l);
    }
  }
  hierarchy.project_state();
}

}  // namespace coppice
