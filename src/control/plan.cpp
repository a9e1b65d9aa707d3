#include "control/plan.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/error_estimator.hpp"

namespace coppice {
namespace {

constexpr int kLeastBaseElements = 16;
constexpr int kMostBaseElements = 4096;
constexpr int kFewLevels = 6;
constexpr int kSurveyDegree = 8;
/// Round-off keeps a run from a smaller error than this share of the solution's norm.
constexpr double kLeastRelativeTolerance = 2e-13;
/// At a shock the finest level has this many points across the domain, over √(relative tolerance).
constexpr double kShockPoints = 30;
constexpr double kMostShockPoints = 20000;
/// Data with jumps start from this level: at a shock, a higher order gains less than it costs.
constexpr LevelShape kShockBase{.elements = 32, .degree = 5, .nodes = 2};

int entry(const std::vector<int>& list, int level) {
  return list[std::min<std::size_t>(level, list.size() - 1)];
}

/// The estimates of the initial data on a uniform grid, against the tolerance.
struct Survey {
  double unresolved_share = 0;
  double total = 0;  ///< the root sum of squares, over the tolerance

  [[nodiscard]] bool resolved() const { return unresolved_share == 0 && total < 2; }
};

Survey survey(const Settings& settings, const InitialData& data, double tolerance, int elements, int degree) {
  const Problem& problem = settings.problem;
  const Forest forest(elements, problem.periodic());
  const Grid grid(forest.level(0), problem.left, problem.right, degree, problem.equation->components());
  Field u;
  data.interpolate(grid, u);
  ErrorEstimator estimator(*problem.equation, settings.adaptivity.estimator);
  Survey result;
  for (int b = 0; b < grid.batches; ++b) {
    const Pack estimate = keep(grid.exists[b], estimator.spatial(grid, u[b]));
    result.unresolved_share +=
        xsimd::hadd(keep(estimate > Pack(refine_threshold(tolerance)), Pack(1))) / elements;
    result.total = std::hypot(result.total, std::sqrt(xsimd::hadd(estimate * estimate)) / tolerance);
  }
  return result;
}

/// Data that need the same resolution everywhere get one level that just meets the tolerance. Otherwise the
/// base is the first level that is mostly fine enough, since one that is refined nearly everywhere only adds
/// work.
LevelShape choose_base(const Settings& settings, const InitialData& data, double tolerance, int degree,
                       int levels) {
  const auto next = [](int elements) { return elements + 1 + elements / 8; };
  constexpr double kMargin = 2;  // the estimates vary as the data move
  int adaptive = kLeastBaseElements;
  while (2 * adaptive <= kMostBaseElements &&
         survey(settings, data, tolerance, adaptive, degree).unresolved_share > 0.3)
    adaptive *= 2;
  // Where few levels are allowed, the base must make up for the rest.
  while (levels <= kFewLevels && (adaptive << levels) <= kMostBaseElements &&
         !survey(settings, data, tolerance / kMargin, adaptive << (levels - 1), degree).resolved())
    adaptive *= 2;

  // Flat data tell nothing of what the boundaries or the sources will bring.
  const bool flat = survey(settings, data, tolerance, kLeastBaseElements, 2).total < 1e-3;
  for (int elements = 2; !flat && elements <= 2 * adaptive; elements = next(elements)) {
    if (!survey(settings, data, tolerance / kMargin, elements, degree).resolved()) continue;
    const int least_degree = settings.levels.degree.empty() ? degree - 2 : degree;
    while (degree > least_degree &&
           survey(settings, data, tolerance / kMargin, elements, degree - 1).resolved())
      --degree;
    return {elements, degree};
  }
  return {adaptive, degree};
}

/// Whether the data have jumps, and the greatest magnitude of their first variable.
std::pair<bool, double> first_look(const Problem& problem, const InitialData& data) {
  const Forest forest(4 * kLeastBaseElements, problem.periodic());
  const Grid grid(forest.level(0), problem.left, problem.right, kSurveyDegree,
                  problem.equation->components());
  Field u;
  Field missed;
  const bool has_jumps = data.sample(grid, u, missed);
  Pack largest(0);
  for (int b = 0; b < grid.batches; ++b) {
    for (int i = 0; i < grid.points; ++i) largest = max(largest, abs(u[b][i]));
  }
  return {has_jumps, greatest(largest)};
}

/// The greatest magnitude that the boundary data give the first variable.
double boundary_scale(const Problem& problem, double end) {
  double scale = 0;
  for (const auto& [boundary, x] :
       {std::pair{&problem.left_boundary, problem.left}, {&problem.right_boundary, problem.right}}) {
    if (boundary->kind != BoundaryKind::dirichlet) continue;
    const StateFunction& state =
        boundary->data.empty() || !boundary->data[0] ? problem.exact : boundary->data;
    for (int k = 0; k <= 16 && !state.empty(); ++k)
      scale = std::max(scale, std::abs(state[0](x, end * k / 16)));
  }
  return scale;
}

Plan plan_from_lists(const Settings& settings) {
  const LevelSettings& given = settings.levels;
  Plan plan;
  for (int l = 0; l < listed_levels(given); ++l) {
    plan.levels.push_back(
        {entry(given.elements, l), entry(given.degree, l), given.nodes.empty() ? 1 : entry(given.nodes, l)});
  }
  if (settings.method.integrator != IntegratorKind::sdc) {
    plan.levels = {{plan.levels.back().elements, plan.levels.back().degree, 1}};
  }
  return plan;
}

Plan plan_from_tolerance(const Settings& settings, const InitialData& data, double end) {
  const Problem& problem = settings.problem;
  const LevelSettings& given = settings.levels;

  const auto [has_jumps, greatest_value] = first_look(problem, data);

  Plan plan;
  // A diffusion matrix does not count: it leaves a jump in the density of a gas standing.
  plan.discontinuous = has_jumps && problem.equation->traits().viscosity == 0;
  plan.free_nodes = given.nodes.empty();
  const double scale = std::max(greatest_value, boundary_scale(problem, end));
  plan.norm = scale * std::sqrt(problem.length());
  plan.tolerance = std::max(*settings.tolerance, kLeastRelativeTolerance * plan.norm);
  // Data that are all but zero tell nothing of the accuracy that the run will need.
  const double relative =
      plan.norm > plan.tolerance ? plan.tolerance / plan.norm : std::min(plan.tolerance, 1e-3);
  const double digits = -std::log10(relative);
  // The cycles, the degree and the nodes that were cheapest on the problems of studies/tolerance.yaml.
  plan.cycles = static_cast<int>(std::lround(1.5 + 0.3 * digits));

  int degree = !given.degree.empty() ? given.degree.front()
               : plan.discontinuous  ? kShockBase.degree
                                     : std::clamp(static_cast<int>(std::lround(3 + 0.85 * digits)), 5, 12);
  const int nodes = plan.discontinuous ? kShockBase.nodes
                                       : std::clamp(static_cast<int>(std::lround(2 + 0.4 * digits)), 3, 7);
  const int listed = listed_levels(given);
  int count = given.max.value_or(listed > 1 ? listed : kDefaultMaxLevels);
  if (settings.adaptivity.criterion == Criterion::none && !given.max) count = listed;
  int base = given.elements.empty() ? static_cast<int>(kShockBase.elements) : given.elements.front();
  if (given.elements.empty() && !plan.discontinuous) {
    const LevelShape chosen = choose_base(settings, data, plan.tolerance, degree, count);
    base = static_cast<int>(chosen.elements);
    degree = chosen.degree;
  }
  const double shock_elements = std::min(kShockPoints / std::sqrt(relative), kMostShockPoints) / (degree + 1);

  if (plan.discontinuous || forms_shocks(*problem.equation)) {
    // No depth resolves a jump, so the tolerance bounds it. The bound leaves room for narrow smooth data.
    const int shock_depth =
        1 + static_cast<int>(std::lround(std::log2(std::max(shock_elements / base, 1.0))));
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
  return static_cast<int>(
      std::max({levels.elements.size(), levels.degree.size(), levels.nodes.size(), std::size_t{1}}));
}

Plan make_plan(const Settings& settings, const InitialData& data, double end) {
  return settings.tolerance ? plan_from_tolerance(settings, data, end) : plan_from_lists(settings);
}

double refine_threshold(double tolerance) { return 0.3 * tolerance; }

double estimate_memory(const Settings& settings) {
  const LevelSettings& given = settings.levels;
  if (given.elements.empty()) return 0;
  const EquationTraits& traits = settings.problem.equation->traits();
  const auto components = static_cast<double>(traits.conserved.size());
  const bool coupled =
      components > 1 && (traits.has_diffusion_matrix || settings.space.lax_wendroff == LaxWendroff::matrix);
  const bool runge_kutta = settings.method.integrator != IntegratorKind::sdc;
  const int listed = listed_levels(given);
  const int last = runge_kutta || settings.adaptivity.criterion == Criterion::none
                       ? std::max(listed, settings.tolerance ? given.max.value_or(1) : 1) - 1
                       : 0;
  double numbers = 0;
  for (int l = runge_kutta ? last : 0; l <= last; ++l) {
    const double elements =
        entry(given.elements, l) *
        std::exp2(settings.tolerance ? std::max(l + 1 - static_cast<int>(given.elements.size()), 0) : 0);
    const double points = 1 + (given.degree.empty() ? 12 : entry(given.degree, l));
    const double nodes = runge_kutta ? 2 : given.nodes.empty() ? 7 : entry(given.nodes, l);
    const double factors =
        coupled ? components * components * (points * (points + 7) + 51) : points * (points + 9) / 2 + 51;
    numbers += elements * (nodes * factors + (7 * nodes + 12) * components * points);
  }
  return numbers * sizeof(double);
}

}  // namespace coppice
