#include "simulation/plan.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/error_estimator.hpp"
#include "space/tune.hpp"

namespace coppice {
namespace {

constexpr int kLeastBaseElements = 16;
constexpr int kMostBaseElements = 4096;
constexpr int kSurveyDegree = 8;
/// Round-off keeps a run from a smaller error than this share of the solution's norm.
constexpr double kLeastRelativeTolerance = 2e-13;
/// At a shock the finest level has this many points across the domain, over √(relative tolerance).
const double kShockPoints = tune("SHOCKPOINTS", 30);
constexpr double kMostShockPoints = 20000;

int entry(const std::vector<int>& list, int level) { return list[std::min<std::size_t>(level, list.size() - 1)]; }

/// What the initial data look like on a uniform grid.
struct Survey {
  bool has_jumps = false;
  double unresolved_share = 0;
  double greatest_value = 0;
};

Survey survey(const Settings& settings, const InitialData& data, int elements, int degree) {
  const Problem& problem = settings.problem;
  const Forest forest(elements, problem.periodic());
  const Grid grid(forest.level(0), problem.left, problem.right, degree, problem.equation->components());
  Field u;
  Field missed;
  Survey result{.has_jumps = data.sample(grid, u, missed)};
  ErrorEstimator estimator(*problem.equation, settings.adaptivity.estimator);
  for (int slot = 0; slot < elements; ++slot) {
    if (slot % kLanes == 0) missed[slot / kLanes][0] = estimator.spatial(grid, u[slot / kLanes]);
    if (missed.at(slot, 0) > refine_threshold(*settings.tolerance)) result.unresolved_share += 1.0 / elements;
    for (int i = 0; i < grid.points; ++i) result.greatest_value = std::max(result.greatest_value, std::abs(u.at(slot, i)));
  }
  return result;
}

/// A level that would be refined nearly everywhere only adds work, so the base is the first one that is not.
int base_elements(const Settings& settings, const InitialData& data, int degree, double most) {
  int elements = kLeastBaseElements;
  while (2 * elements <= most && survey(settings, data, elements, degree).unresolved_share > 0.4) elements *= 2;
  return elements;
}

/// The greatest magnitude that the boundary data give the first variable.
double boundary_scale(const Problem& problem, double end) {
  double scale = 0;
  for (const auto& [boundary, x] : {std::pair{&problem.left_boundary, problem.left}, {&problem.right_boundary, problem.right}}) {
    if (boundary->kind != BoundaryKind::dirichlet) continue;
    const StateFunction& state = boundary->data.empty() || !boundary->data[0] ? problem.exact : boundary->data;
    for (int k = 0; k <= 16 && !state.empty(); ++k) scale = std::max(scale, std::abs(state[0](x, end * k / 16)));
  }
  return scale;
}

Plan plan_from_lists(const Settings& settings) {
  const LevelSettings& given = settings.levels;
  Plan plan;
  for (int l = 0; l < listed_levels(given); ++l) {
    plan.levels.push_back({entry(given.elements, l), entry(given.degree, l), given.nodes.empty() ? 1 : entry(given.nodes, l)});
  }
  if (settings.method.integrator != IntegratorKind::sdc) {
    plan.levels = {{plan.levels.back().elements, plan.levels.back().degree, 1}};
  }
  return plan;
}

Plan plan_from_tolerance(const Settings& settings, const InitialData& data, double end) {
  const Problem& problem = settings.problem;
  const LevelSettings& given = settings.levels;
  const bool inviscid = !is_viscous(*problem.equation);
  const Survey first_look = survey(settings, data, 4 * kLeastBaseElements, kSurveyDegree);

  Plan plan;
  plan.discontinuous = inviscid && first_look.has_jumps;
  plan.free_nodes = given.nodes.empty();
  const double scale = std::max(first_look.greatest_value, boundary_scale(problem, end));
  plan.norm = scale * std::sqrt(problem.length());
  plan.tolerance = std::max(*settings.tolerance, kLeastRelativeTolerance * plan.norm);
  // Data that are all but zero tell nothing of the accuracy that the run will need.
  const double relative = plan.norm > plan.tolerance ? plan.tolerance / plan.norm : std::min(plan.tolerance, 1e-3);
  const double digits = -std::log10(relative);

  const int degree = !given.degree.empty() ? given.degree.front()
                     : plan.discontinuous  ? static_cast<int>(tune("SHOCKP", 5))
                                           : std::clamp(static_cast<int>(std::lround(tune("P0", 3) + tune("P1", 0.85) * digits)), 5, 12);
  const int nodes = plan.discontinuous ? static_cast<int>(tune("SHOCKM", 2)) : std::clamp(static_cast<int>(std::lround(2 + 0.4 * digits)), 3, 7);
  const double shock_elements = std::min(kShockPoints / std::sqrt(relative), kMostShockPoints) / (degree + 1);
  const int base = !given.elements.empty() ? given.elements.front()
                   : plan.discontinuous    ? static_cast<int>(tune("SHOCKBASE", 32))
                                           : base_elements(settings, data, degree, kMostBaseElements);

  const int listed = listed_levels(given);
  int count = given.max.value_or(listed > 1 ? listed : kDefaultMaxLevels);
  if (settings.adaptivity.criterion == Criterion::none && !given.max) count = listed;
  if (plan.discontinuous || forms_shocks(*problem.equation)) {
    // No depth resolves a jump, so the tolerance bounds it. The bound leaves room for narrow smooth data.
    const int shock_depth = 1 + static_cast<int>(std::lround(std::log2(std::max(shock_elements / base, 1.0))));
    plan.shock_depth = std::min(count, std::max(listed, shock_depth));
  } else {
    plan.shock_depth = count;
  }
  for (int l = 0; l < count; ++l) {
    const Position elements = l < std::ssize(given.elements) ? given.elements[l]
                              : l == 0                       ? base
                                                             : 2 * plan.levels.back().elements;
    plan.levels.push_back({elements, given.degree.empty() ? degree : entry(given.degree, l),
                           plan.free_nodes ? nodes : entry(given.nodes, l)});
  }
  return plan;
}

}  // namespace

int listed_levels(const LevelSettings& levels) {
  return static_cast<int>(std::max({levels.elements.size(), levels.degree.size(), levels.nodes.size(), std::size_t{1}}));
}

Plan make_plan(const Settings& settings, const InitialData& data, double end) {
  return settings.tolerance ? plan_from_tolerance(settings, data, end) : plan_from_lists(settings);
}

double refine_threshold(double tolerance) { return tune("THETAX", 0.1) * tolerance; }

double estimate_memory(const Settings& settings) {
  const LevelSettings& given = settings.levels;
  if (given.elements.empty()) return 0;
  const EquationTraits& traits = settings.problem.equation->traits();
  const auto components = static_cast<double>(traits.conserved.size());
  const bool coupled = components > 1 && (traits.has_diffusion_matrix || settings.space.lax_wendroff == LaxWendroff::matrix);
  const bool runge_kutta = settings.method.integrator != IntegratorKind::sdc;
  const int listed = listed_levels(given);
  const int last = runge_kutta || settings.adaptivity.criterion == Criterion::none
                       ? std::max(listed, settings.tolerance ? given.max.value_or(1) : 1) - 1 : 0;
  double numbers = 0;
  for (int l = runge_kutta ? last : 0; l <= last; ++l) {
    const double elements = entry(given.elements, l) * std::exp2(settings.tolerance ? std::max(l + 1 - static_cast<int>(given.elements.size()), 0) : 0);
    const double points = 1 + (given.degree.empty() ? 12 : entry(given.degree, l));
    const double nodes = runge_kutta ? 2 : given.nodes.empty() ? 7 : entry(given.nodes, l);
    const double factors = coupled ? components * components * (points * (points + 7) + 51) : points * (points + 9) / 2 + 51;
    numbers += elements * (nodes * factors + (7 * nodes + 12) * components * points);
  }
  return numbers * sizeof(double);
}

}  // namespace coppice
