#include "control/plan.hpp"

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"
#include "control/resolution_policy.hpp"
#include "settings/footprint.hpp"

namespace coppice {
namespace {

/// A count that grows in line with the digits that a tolerance asks for.
struct ByDigits {
  double at_none;
  double per_digit;
  int minimum;
  int maximum;

  int operator()(double digits) const {
    return std::clamp(static_cast<int>(std::lround(at_none + per_digit * digits)), minimum, maximum);
  }
};

/// The cheapest on the problems of studies/tolerance.yaml.
constexpr ByDigits kDegree{3, 0.85, 5, kMaxPlannedDegree};
constexpr ByDigits kNodes{2, 0.4, 3, kMaxPlannedNodes};
constexpr ByDigits kCycles{1.5, 0.3, 1, 100};

/// Where viscosity steadies explicit convection, the stable step grows with the nodes, and the sweeps
/// converge faster.
constexpr int kFurtherViscousNodes = 2;
/// Data that are all but zero tell nothing of the accuracy that a run will need, so it plans for at least
/// this.
constexpr double kRelativeToleranceAtRest = 1e-3;

/// The numbers of elements that a plan goes by, along a line or along the side of a square.
struct Counts {
  /// Under finer levels, a base of fewer elements saves nothing, since it no longer fills the lanes. More
  /// make a survey dear.
  double min_base;
  double max_base;
  /// A single level may have this many times the elements of an adaptive base, whose finer levels it saves.
  /// Without viscosity it is worth more, since a mesh that follows a wave leaves errors in it that stay.
  double worth_of_one_level;
  double worth_of_one_inviscid_level;
  /// Explicit sweeps at shocks have a base of at least this many, and a multiple of the second number. On a
  /// line that fills the widest lanes.
  double min_explicit_base;
  double grain_of_base;
  /// The most points at a shock. They keep a tolerance that is meant for smooth parts from taking hours.
  double max_shock_points;
  /// The most points that the default depth gives, and the most where viscosity has yet to smooth a jump. On
  /// a square, each further level along a front doubles the memory.
  double max_points;
  double max_points_at_jump;
};
constexpr Counts kOfLine{16, 4096, 2, 4, 40, 8, 20000, HUGE_VAL, HUGE_VAL};
constexpr Counts kOfSquare{8, 128, 1.5, 2, 24, 4, 2000, 16384, 2000};

/// The leaves of all levels share their lanes, so there a smaller base does pay.
constexpr int kMinBaseUnderLayers = 8;
/// A level that is refined in more than this share only adds work.
constexpr double kMaxRefinedFraction = 0.3;
/// With no more levels than this, the finest may not reach the data from the usual base.
constexpr int kFewLevels = 6;
/// The estimates vary by about this factor as the data move through the elements.
constexpr double kMargin = 2;
/// Data are flat if parabolas meet the tolerance with this share of it.
constexpr int kFlatDegree = 2;
constexpr double kFlatFraction = 1e-3;
/// The search for a single level grows it by an eighth at a time, which wastes at most that much work.
constexpr int kSearchFraction = 8;
/// On a single element, the symmetry of the data can hide their last modes.
constexpr int kMinElements = 2;

/// A single level that just meets the tolerance may do so with a degree up to this much lower.
constexpr int kSpareDegrees = 2;

/// Of the distance from the origin. In a narrower element, the rounding of x would show in the data.
constexpr double kMinRelativeWidth = 1e-12;
/// In a narrower one, the nodes next to its ends would round to those.
constexpr double kNarrowestRelativeWidth = 2e-14;
/// Data with jumps start from this level: at a shock, a higher order gains less than it costs.
constexpr LevelShape kShockBase{.elements = 32, .degree = 5, .nodes = 2};
/// With explicit sweeps the stable step shrinks with the square of the degree, and the best one is lower,
/// unless the tolerance is meant for smooth parts.
constexpr int kExplicitShockDegree = 4;
/// They are cheap enough for this many times the points below.
constexpr double kExplicitFineness = 1.4;

/// Of the norm of the data over those points, for the elements that have them. It lets a jump of a few per
/// cent have the finest level, but no smooth wave.
constexpr double kShockThreshold = 0.8;
/// A shock that forms among smooth data keeps this many nodes.
constexpr int kNodesAtFormedShock = 3;
/// A jump of this share of the data needs capturing even where a mesh could meet the tolerance on it.
constexpr double kLargeJump = 0.1;
/// At a shock the finest level has this many points across the domain, over √(relative tolerance).
constexpr double kShockPoints = 30;
/// Smooth initial data of a problem that forms shocks get this many levels to steepen in.
constexpr int kSpareLevels = 1;

const Counts& counts_for(const DataReport& data) { return data.dimension == 1 ? kOfLine : kOfSquare; }

/// The elements along x that are as fine as this many along the side of a square.
int along_x(const DataReport& data, double count) {
  return static_cast<int>(std::ceil(count * data.elongation));
}

/// Whether a uniform grid meets the tolerance wherever the data move to.
bool resolves(const DataReport& data, double tolerance, int elements, int degree) {
  const Survey survey = data.survey(elements, degree, refine_threshold(tolerance / kMargin));
  return survey.fraction_above == 0 && survey.total < tolerance;
}

/// The first base from `elements` on, for at most `levels` levels, that is mostly fine enough.
int adaptive_base(const DataReport& data, double tolerance, int elements, int degree, int levels) {
  const int maximum = along_x(data, counts_for(data).max_base);
  while (2 * elements <= maximum &&
         data.survey(elements, degree, refine_threshold(tolerance)).fraction_above > kMaxRefinedFraction)
    elements *= 2;
  while (levels <= kFewLevels && (elements << levels) <= maximum &&
         !resolves(data, tolerance, elements << (levels - 1), degree))
    elements *= 2;
  return elements;
}

/// Data that need the same resolution everywhere get one level that just meets the tolerance. Flat data do
/// not: they tell nothing of what the boundaries or the sources will bring.
LevelShape choose_base(const DataReport& data, double tolerance, int adaptive, int degree, int min_degree) {
  const Counts& counts = counts_for(data);
  const bool flat =
      data.survey(along_x(data, counts.min_base), kFlatDegree, 0).total < kFlatFraction * tolerance;
  const double maximum =
      (data.viscous ? counts.worth_of_one_level : counts.worth_of_one_inviscid_level) * adaptive;
  for (int elements = std::max(kMinElements, data.min_elements); !flat && elements <= maximum;
       elements += 1 + elements / kSearchFraction) {
    if (!resolves(data, tolerance, elements, degree)) continue;
    while (degree > min_degree && resolves(data, tolerance, elements, degree - 1)) --degree;
    return {elements, degree};
  }
  return {adaptive, degree};
}

/// No depth resolves a jump, so the tolerance bounds it.
double shock_points(const DataReport& data, double relative_tolerance) {
  return std::min(kShockPoints / std::sqrt(relative_tolerance), counts_for(data).max_shock_points);
}

/// A jump leaves an error of about its size over one node spacing.
double min_jump(const DataReport& data, double tolerance, double relative) {
  const double over_the_domain = refine_threshold(tolerance) / std::sqrt(data.volume);
  return std::clamp(kLargeJump * data.scale, over_the_domain,
                    over_the_domain * std::sqrt(std::max(shock_points(data, relative), 1.0)));
}

int depth_with_points(double points, const LevelShape& base) {
  const double elements = points / (base.degree + 1);
  return 1 + static_cast<int>(
                 std::lround(std::log2(std::max(elements / static_cast<double>(base.elements), 1.0))));
}

/// The base of which some level has about these points, so that the error at a shock follows the tolerance in
/// small steps.
int base_for_shocks(const DataReport& data, double points, int degree) {
  const double minimum = counts_for(data).min_explicit_base * data.elongation;
  const double grain = counts_for(data).grain_of_base;
  double elements = std::max(points / (degree + 1), minimum);
  while (elements >= std::max(2 * minimum - grain / 2, 2 * grain)) elements /= 2;
  return static_cast<int>(grain * std::max(std::round(elements / grain), 1.0));
}

/// The levels that the settings ask for, if they do.
std::optional<int> given_depth(const Settings& settings) {
  const int listed = settings.levels.listed();
  if (settings.levels.max) return settings.levels.max;
  return listed > 1 || settings.adaptivity.criterion == Criterion::none ? std::optional(listed)
                                                                        : std::nullopt;
}

/// The levels whose elements are at least this share of their distance from 0.
int depth_down_to(double relative_width, const DataReport& data, const LevelShape& base) {
  const double halvings = -std::log2(relative_width * data.reach * static_cast<double>(base.elements));
  return std::clamp(1 + static_cast<int>(halvings), 1, kMaxLevels);
}

int affordable_depth(const DataReport& data, const Plan& plan, const LevelShape& base) {
  const Counts& counts = counts_for(data);
  const double points = data.smoothed_jump > plan.min_jump ? counts.max_points_at_jump : counts.max_points;
  return std::isfinite(points) ? depth_with_points(points * data.elongation, base) : kMaxLevels;
}

/// The leaves of a line are faster than the V-cycle, and at shocks local steps are faster still. But lists of
/// levels and a number of sweeps are meant for the V-cycle and SI(1), unless the settings say otherwise.
void choose_coupling(const Settings& settings, const DataReport& data, Plan& plan) {
  const MethodSettings& method = settings.method;
  const bool sweeps_for_si = method.sweeps && method.sweeper != SweeperKind::linearized;
  const bool free = settings.levels.listed() == 1 && !sweeps_for_si;
  plan.coupling = method.coupling.value_or(free && data.dimension == 1 ? Coupling::leaves : kDefaultCoupling);
  plan.free_sweeper = plan.coupling == Coupling::leaves && !method.sweeper && !method.predictor &&
                      !method.sweeps && settings.allow_linearized() && affords_linearized(settings);
  const Problem& problem = settings.problem;
  const bool keeps_cycles = method.coupling ? method.coupling == Coupling::cycles : !free;
  plan.explicit_at_shock = !keeps_cycles && !method.sweeper && !method.predictor && !method.sweeps &&
                           plan.free_nodes && settings.time.is_free() && !data.viscous &&
                           data.contrast <= kMaxExplicitContrast &&
                           !(problem.equation && problem.needs_jacobian());
  plan.local_at_shock = plan.explicit_at_shock && !method.coupling;
  // Without a direct solver, each implicit term is dear. A given step may need that of Lax and Wendroff.
  if (data.dimension > 1 && settings.time.is_free() && !method.sweeps)
    plan.default_sweeper = SweeperKind::imex_lu;
}

/// The leaves form one mesh, with the degree and the nodes of the finest level.
void make_alike(Plan& plan) {
  for (LevelShape& shape : plan.levels)
    shape = {shape.elements, plan.levels.back().degree, plan.levels.back().nodes};
}

}  // namespace

int Plan::shock_limit(int initial_depth) const {
  return std::min(std::max(shock_depth, starts_at_shock ? 0 : initial_depth + kSpareLevels),
                  static_cast<int>(levels.size()));
}

double Plan::first_aim(double end) const {
  return std::max(tolerance / growth.over(end), std::min(tolerance, kMinRelativeTolerance * norm));
}

Plan plan_from_lists(const Settings& settings, double norm) {
  const LevelSettings& given = settings.levels;
  Plan plan;
  plan.default_sweeper = settings.default_sweeper();
  for (int l = 0; l < given.listed(); ++l)
    plan.levels.push_back(
        {entry_for(l, given.elements, 0), entry_for(l, given.degree, 0), entry_for(l, given.nodes, 1)});
  if (settings.method.integrator != IntegratorKind::sdc)
    plan.levels = {{plan.levels.back().elements, plan.levels.back().degree, 1}};
  if (const double refine = choose_thresholds(settings.adaptivity, 0, 0).refine; refine > 0)
    plan.digits = -std::log10(std::clamp(refine / norm, kMinRelativeTolerance, 1.0));
  plan.shock_depth = static_cast<int>(plan.levels.size());
  if (settings.method.integrator == IntegratorKind::sdc)
    plan.coupling = settings.method.coupling.value_or(kDefaultCoupling);
  if (plan.coupling == Coupling::leaves) make_alike(plan);
  return plan;
}

Plan plan_from_tolerance(const Settings& settings, const DataReport& data) {
  const LevelSettings& given = settings.levels;
  Plan plan;
  plan.free_nodes = given.nodes.empty();
  plan.default_sweeper = settings.default_sweeper();
  plan.growth = data.growth;

  plan.norm = data.scale * std::sqrt(data.volume);
  plan.scale = data.scale;
  plan.tolerance = std::max(settings.tolerance.value_or(0), kMinRelativeTolerance * plan.norm);
  plan.rounding_sets_tolerance = data.rounding > plan.tolerance;
  plan.tolerance = std::max(plan.tolerance, data.rounding);
  const double aim = plan.first_aim(data.end);
  const double relative = plan.norm > aim ? aim / plan.norm : std::min(aim, kRelativeToleranceAtRest);
  plan.digits = -std::log10(relative);
  plan.cycles = kCycles(plan.digits);
  plan.min_jump = min_jump(data, plan.tolerance, relative);
  plan.starts_at_shock = data.initial_jump > plan.min_jump;
  const bool jumps = plan.starts_at_shock || data.later_jump > plan.min_jump;

  choose_coupling(settings, data, plan);

  const bool long_steps =
      plan.free_sweeper || settings.method.sweeper.value_or(plan.default_sweeper) == SweeperKind::linearized;
  const bool layers =
      !given_depth(settings) && plan.coupling == Coupling::leaves && long_steps && data.viscous && !jumps;
  int count = given_depth(settings).value_or(kDefaultMaxLevels);
  const bool for_shock_alone =
      plan.explicit_at_shock && shock_points(data, relative) < counts_for(data).max_shock_points;
  const int shock_degree = for_shock_alone ? kExplicitShockDegree : kShockBase.degree;
  const int degree = entry_for(0, given.degree, jumps ? shock_degree : kDegree(plan.digits));
  const double points =
      shock_points(data, relative) * (plan.explicit_at_shock ? kExplicitFineness : 1) * data.elongation;
  const int under_jumps = plan.explicit_at_shock ? base_for_shocks(data, points, degree)
                                                 : along_x(data, static_cast<double>(kShockBase.elements));
  LevelShape base{entry_for(0, given.elements, std::max(under_jumps, data.min_elements)), degree};
  if (data.base) {
    base = *data.base;
  } else if (given.elements.empty() && !jumps) {
    const int min_degree = base.degree - (given.degree.empty() ? kSpareDegrees : 0);
    const int min_elements =
        std::max(layers ? kMinBaseUnderLayers : along_x(data, counts_for(data).min_base), data.min_elements);
    const int adaptive = adaptive_base(data, aim, min_elements, base.degree, count);
    base = choose_base(data, aim, adaptive, base.degree, min_degree);
  }
  // Where no wave bounds the step, a layer may have all the levels that x can tell apart.
  if (layers) count = std::max(count, depth_down_to(kMinRelativeWidth, data, base));
  if (!given_depth(settings)) count = std::min(count, affordable_depth(data, plan, base));
  const int distinct = depth_down_to(kNarrowestRelativeWidth, data, base);
  plan.rounding_sets_depth = !given_depth(settings) && distinct < count;
  if (plan.rounding_sets_depth) count = distinct;
  const bool viscosity_holds = plan.default_sweeper == SweeperKind::imex_lu && data.viscous && data.moves;
  const int nodes =
      std::min(kNodes(plan.digits) + (viscosity_holds ? kFurtherViscousNodes : 0), kMaxPlannedNodes);
  for (int l = 0; l < count; ++l) {
    const Position elements = l == 0                           ? base.elements
                              : l < std::ssize(given.elements) ? given.elements[l]
                                                               : 2 * plan.levels.back().elements;
    plan.levels.push_back(
        {elements, entry_for(l, given.degree, base.degree), entry_for(l, given.nodes, nodes)});
  }
  if (plan.coupling == Coupling::leaves) make_alike(plan);
  plan.shock_depth = std::min(count, std::max(given.listed(), depth_with_points(points, base)));
  plan.shock_nodes = jumps ? kShockBase.nodes : kNodesAtFormedShock;
  plan.shock_threshold =
      kShockThreshold * aim / relative * (base.degree + 1) * data.length / (points * points);
  return plan;
}

}  // namespace coppice
