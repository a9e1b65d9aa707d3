#include "simulation/set_up.hpp"

#include <cmath>

#include "control/resolution_policy.hpp"

namespace coppice {
namespace {

/// The grid on which jumps and the size of the data are looked for: some 500 points.
constexpr LevelShape kFirstLook{.elements = 64, .degree = 8};
/// With a tolerance, the data are probed at this many points. That finds a pulse of 1e-4 of the domain, for a
/// few per cent of a short run. The source is probed twice, at fewer.
constexpr double kInitialProbes = 65536;
constexpr double kSourceProbes = 8192;
/// Of the scale of the data. Smooth data differ by less across a face, through rounding.
constexpr double kRoundingOfData = 1e-10;

Survey survey(const Settings& settings, const Domain& domain, const LevelShape& shape, double threshold) {
  const std::unique_ptr<Space> space = domain.discretize(shape, settings.space, {});
  const Grid& grid = space->grid(0);
  Field u;
  space->data(0).interpolate_initial(u);
  ErrorEstimator estimator(*settings.problem.equation, settings.adaptivity.estimator);
  Survey result;
  for (int b = 0; b < grid.batches; ++b) {
    const Pack estimate = keep(grid.exists[b], estimator.spatial(grid, b, u));
    result.share_above += xsimd::hadd(keep(estimate > Pack(threshold), Pack(1)));
    result.total = std::hypot(result.total, std::sqrt(xsimd::hadd(estimate * estimate)));
  }
  result.share_above /= grid.size();
  return result;
}

DataReport report_data(const Settings& settings, const Domain& domain, double end) {
  const std::unique_ptr<Space> space = domain.discretize(kFirstLook, settings.space, {});
  const Grid& grid = space->grid(0);
  Field u;
  Field missed;
  const bool has_jumps = space->data(0).sample_initial(u, missed);
  Pack largest(domain.boundary_scale(end));
  for (int b = 0; b < grid.batches; ++b) {
    for (int i = 0; i < grid.points; ++i) largest = max(largest, abs(u(b, i)));
  }
  const Problem& problem = settings.problem;
  const Equation& equation = *problem.equation;
  return {.volume = domain.volume(),
          .reach = std::max(std::abs(problem.left), std::abs(problem.right)) / problem.length(),
          .scale = greatest(largest),
          // A diffusion matrix does not count: it leaves a jump in the density of a gas standing.
          .has_lasting_jumps = has_jumps && scalar_viscosity(equation) == 0,
          .forms_shocks = forms_shocks(equation),
          .viscous = is_viscous(equation),
          .has_source = !problem.source.empty(),
          .survey = [&](int elements, int degree, double threshold) {
            return survey(settings, domain, {elements, degree}, threshold);
          }};
}

/// Puts the initial state on a level, and raises its indicators by what the nodes miss of the data.
void sample_level(const Settings& settings, const Plan& plan, double scale, Level& level,
                  Estimates& estimates) {
  const Grid& grid = level.grid;
  const Criterion criterion = settings.adaptivity.criterion;
  Field missed;
  level.data.sample_initial(level.state, missed);
  level.dg.limit(level.state);
  estimates.of_state(grid.mesh.number, 0);
  if (criterion == Criterion::none) return;

  // The threshold of the viscosity criterion is zero, which rounding would exceed.
  const Pack noise(criterion == Criterion::viscosity ? kRoundingOfData * scale : 0);
  Field& indicator = estimates[grid.mesh.number].indicator;
  for (int b = 0; b < grid.batches; ++b)
    indicator(b, 0) = max(indicator(b, 0), keep(missed(b, 0) > noise, missed(b, 0)));
  if (criterion == Criterion::viscosity) return;

  const double enough = choose_thresholds(settings.adaptivity, plan.tolerance, 0).refine;
  const double end = settings.time.end;
  if (settings.tolerance) {
    level.data.probe_initial(level.state, kInitialProbes, enough, indicator);
    for (const double time : {0.0, end}) level.data.probe_source(time, end, kSourceProbes, enough, indicator);
  } else if (grid.mesh.number + 1 < std::ssize(plan.levels)) {
    level.data.probe_initial(level.state, static_cast<double>(grid.mesh.extent) * grid.points, enough,
                             indicator);
  }
}

}  // namespace

Plan make_plan(const Settings& settings, const Domain& domain, double end) {
  return settings.tolerance ? plan_from_tolerance(settings, report_data(settings, domain, end))
                            : plan_from_lists(settings);
}

void build_hierarchy(const Settings& settings, const Plan& plan, const Domain& domain, Hierarchy& hierarchy,
                     Estimates& estimates, const std::function<Marking()>& marking) {
  const auto sample = [&](int l) {
    sample_level(settings, plan, domain.scales()[0], hierarchy[l], estimates);
  };
  Adaptivity adaptivity(plan.levels, hierarchy, estimates);
  sample(0);
  const int most = plan.discontinuous ? plan.shock_depth : static_cast<int>(plan.levels.size());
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
