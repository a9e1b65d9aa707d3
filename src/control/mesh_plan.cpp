#include "control/mesh_plan.hpp"

#include <array>

#include "basis/reference_element.hpp"
#include "control/resolution_policy.hpp"

namespace coppice {
namespace {

constexpr ByDigits kDegree{.at_no_digits = 3, .per_digit = 0.85, .minimum = 5, .maximum = kMaxDegree};

/// The numbers of elements and points that guide a plan, counted along a line or along the side of a square.
struct Counts {
  /// The range of an adaptive base mesh. A smaller base saves nothing, since it no longer fills the SIMD
  /// lanes. A larger base makes the initial error scan expensive.
  double min_base;
  double max_base;
  /// A single level may have this many times the elements of an adaptive base, whose finer levels it saves.
  /// Without viscosity it is worth more, since a mesh that follows a wave leaves errors in it that stay.
  double worth_of_one_level;
  double worth_of_one_inviscid_level;
  /// For explicit convection at shocks, the base has at least `min_explicit_base` elements, and a multiple of
  /// `base_multiple`. On a line that fills the widest SIMD lanes.
  double min_explicit_base;
  double base_multiple;
  /// The base under data with jumps, if their convection is not explicit.
  double shock_base;
  /// At a shock, the finest level has this many points across the domain, over √(relative tolerance). In a
  /// cube the work grows with the third power of their number.
  double shock_points;
  /// The limit on the points of the finest level at a shock. It keeps a tolerance that is meant for smooth
  /// parts from taking hours.
  double max_shock_points;
  /// The limits on the points of the finest level at the default depth: in general, and where viscosity has
  /// yet to smooth a jump. On a square, each further level along a front doubles the memory.
  double max_points;
  double max_points_at_jump;
};
/// The counts for a line, a square and a cube.
constexpr std::array kCounts{Counts{.min_base = 16,
                                    .max_base = 4096,
                                    .worth_of_one_level = 2,
                                    .worth_of_one_inviscid_level = 4,
                                    .min_explicit_base = 40,
                                    .base_multiple = 8,
                                    .shock_base = 32,
                                    .shock_points = 30,
                                    .max_shock_points = 20000,
                                    .max_points = HUGE_VAL,
                                    .max_points_at_jump = HUGE_VAL},
                             Counts{.min_base = 8,
                                    .max_base = 128,
                                    .worth_of_one_level = 1.5,
                                    .worth_of_one_inviscid_level = 2,
                                    .min_explicit_base = 24,
                                    .base_multiple = 4,
                                    .shock_base = 32,
                                    .shock_points = 30,
                                    .max_shock_points = 2000,
                                    .max_points = 16384,
                                    .max_points_at_jump = 2000},
                             Counts{.min_base = 4,
                                    .max_base = 32,
                                    .worth_of_one_level = 1.25,
                                    .worth_of_one_inviscid_level = 1.5,
                                    .min_explicit_base = 6,
                                    .base_multiple = 2,
                                    .shock_base = 8,
                                    .shock_points = 20,
                                    .max_shock_points = 256,
                                    .max_points = 16384,
                                    .max_points_at_jump = 256}};

/// When the leaves of all levels form one mesh, they share their SIMD lanes, so a smaller base does pay.
constexpr int kMinBaseUnderLayers = 8;
/// A level that is refined in more than this fraction of its elements only adds work.
constexpr double kMaxRefinedFraction = 0.3;
/// A base may take this fraction of the memory. A single level in its place may have three times its
/// elements.
constexpr double kFractionOfMemoryForBase = 0.25;
/// With no more levels than this, the finest level over the usual base may not resolve the data.
constexpr int kFewLevels = 6;
/// The estimates vary by about this factor as the data move through the elements.
constexpr double kMargin = 2;
/// Data count as flat if their error at this degree is below this fraction of the tolerance.
constexpr int kFlatDegree = 2;
constexpr double kFlatFraction = 1e-3;
/// The search for a single level grows it by an eighth at a time, which wastes at most that much work.
constexpr int kSearchDivisor = 8;
/// On a single element, the symmetry of the data can hide their last modes.
constexpr int kMinElements = 2;

/// Below this degree, the decay of the modes no longer tells the error.
constexpr int kMinDegreeOnMesh = 4;
/// A single level that just meets the tolerance may do so with a degree up to this much lower.
constexpr int kSpareDegrees = 2;

/// The smallest width of an element, relative to its distance from the origin. In a narrower element, the
/// rounding of x would show in the data.
constexpr double kMinRelativeWidth = 1e-12;
/// Below this relative width, the nodes next to the ends of an element would round to the ends.
constexpr double kNarrowestRelativeWidth = 2e-14;
/// Data with jumps take this degree and these nodes: at a shock, a higher order gains less than it costs.
constexpr int kShockDegree = 5;
constexpr int kShockNodes = 2;
/// With explicit convection the stable step shrinks with the square of the degree, and the best one is lower,
/// unless the tolerance is meant for smooth parts.
constexpr int kExplicitShockDegree = 4;
/// Explicit convection is cheap enough for this many times the points that shock_points() gives.
constexpr double kExplicitFineness = 1.4;

/// The threshold in the shock region is this factor, times the width of the finest elements at a shock, times
/// the norm of the data over the number of points. It lets a jump of a few per cent have the finest level,
/// but no smooth wave.
constexpr double kShockThreshold = 0.8;
/// A shock that forms among smooth data keeps this many nodes.
constexpr int kNodesAtFormedShock = 3;
/// A jump of this fraction of the scale of the data needs capturing even where a mesh could meet the
/// tolerance on it.
constexpr double kLargeJump = 0.1;

const Counts& counts_for(const DataReport& data) { return kCounts.at(data.dimension - 1); }

/// The elements along x that are as fine as this many along the side of a square.
int along_x(const DataReport& data, double count) {
  return static_cast<int>(std::ceil(count * data.elongation));
}

/// Whether a uniform grid meets the tolerance wherever the data move to.
bool resolves(const DataReport& data, double tolerance, int elements, int degree) {
  const ErrorScan scan = data.scan_errors(elements, degree, refine_threshold(tolerance / kMargin));
  return scan.fraction_above == 0 && scan.total < tolerance;
}

/// The first base from `elements` on, for at most `levels` levels, that is mostly fine enough or would pass
/// the `maximum` if it were doubled.
int adaptive_base(const DataReport& data, double tolerance, int elements, int degree, int levels,
                  int maximum) {
  while (2 * elements <= maximum &&
         data.scan_errors(elements, degree, refine_threshold(tolerance)).fraction_above > kMaxRefinedFraction)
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
      data.scan_errors(along_x(data, counts.min_base), kFlatDegree, 0).total < kFlatFraction * tolerance;
  const double maximum =
      (data.viscous ? counts.worth_of_one_level : counts.worth_of_one_inviscid_level) * adaptive;
  for (int elements = std::max(data.is_mesh ? along_x(data, kMinElements) : kMinElements, data.min_elements);
       !flat && elements <= maximum; elements += 1 + elements / kSearchDivisor) {
    if (!resolves(data, tolerance, elements, degree)) continue;
    while (degree > min_degree && resolves(data, tolerance, elements, degree - 1)) --degree;
    return {elements, degree};
  }
  return {adaptive, degree};
}

/// The points across the domain on the finest level at a shock. No depth resolves a jump, so the tolerance
/// sets their number.
double shock_points(const DataReport& data, double relative_tolerance) {
  return std::min(counts_for(data).shock_points / std::sqrt(relative_tolerance),
                  counts_for(data).max_shock_points);
}

int depth_with_points(double points, const LevelShape& base) {
  const double refinement = points / (base.degree + 1) / static_cast<double>(base.elements);
  return 1 + static_cast<int>(std::lround(std::log2(std::max(refinement, 1.0))));
}

/// The elements of a base such that some level has about this many points. Then the error at a shock follows
/// the tolerance in small steps, and not in factors of two.
int base_for_shocks(const DataReport& data, double points, int degree) {
  const double minimum = counts_for(data).min_explicit_base * data.elongation;
  // Dividing all blocks would also divide the narrow ones, and shorten every step.
  if (data.is_mesh) return std::max(static_cast<int>(minimum), 1);
  const double grain = counts_for(data).base_multiple;
  double elements = std::max(points / (degree + 1), minimum);
  while (elements >= std::max(2 * minimum - grain / 2, 2 * grain)) elements /= 2;
  return static_cast<int>(grain * std::max(std::round(elements / grain), 1.0));
}

/// The levels that the settings ask for, if they do.
std::optional<int> given_depth(const Settings& settings) {
  const int listed = settings.levels.listed();
  if (settings.levels.max) return settings.levels.max;
  if (listed > 1 || settings.adaptivity.criterion == Criterion::none) return listed;
  return std::nullopt;
}

/// The levels whose elements are at least this fraction of their distance from 0.
int depth_down_to(double relative_width, const DataReport& data, const LevelShape& base) {
  const double halvings = -std::log2(relative_width * data.reach * static_cast<double>(base.elements));
  return std::clamp(1 + static_cast<int>(halvings), 1, kMaxLevels);
}

int affordable_depth(const DataReport& data, const Plan& plan, const LevelShape& base) {
  const Counts& counts = counts_for(data);
  const double points = data.smoothed_jump > plan.min_jump ? counts.max_points_at_jump : counts.max_points;
  return std::isfinite(points) ? depth_with_points(points * data.elongation, base) : kMaxLevels;
}

/// The largest base leaves most of the machine's memory to the finer levels. That bounds it only in a cube.
int max_base(const DataReport& data, int degree) {
  const double elements = kFractionOfMemoryForBase * data.affordable_elements(degree);
  return along_x(data, std::min(counts_for(data).max_base, std::pow(elements, 1.0 / data.dimension)));
}

/// A mesh with many more blocks than the smallest base gains its digits from a lower degree. The error falls
/// like (2 n)^-(P + 1) on n elements across. The degree rises again for as long as most of the blocks need
/// that, and falls if the blocks would not fit into the memory.
int degree_on_mesh(const DataReport& data, double aim, int degree) {
  const double usual = counts_for(data).min_base, across = std::max(1 / data.elongation, usual);
  const double order = (degree + 1) * std::log(2 * usual) / std::log(2 * across);
  const auto fits = [&](int with) {
    return std::pow(across, data.dimension) < kFractionOfMemoryForBase * data.affordable_elements(with);
  };
  int lowered = std::max(static_cast<int>(std::ceil(order)) - 1, kMinDegreeOnMesh);
  while (lowered > 1 && !fits(lowered)) --lowered;
  while (lowered < degree && fits(lowered + 1) &&
         data.scan_errors(1, lowered, refine_threshold(aim)).fraction_above > kMaxRefinedFraction)
    ++lowered;
  return lowered;
}

/// The base of a run without jumps is the coarsest that is mostly fine enough for the initial data.
LevelShape smooth_base(const Settings& settings, const DataReport& data, double aim, int degree,
                       bool has_layers) {
  const int min_elements = std::max(
      has_layers ? kMinBaseUnderLayers : along_x(data, counts_for(data).min_base), data.min_elements);
  const int adaptive =
      adaptive_base(data, aim, min_elements, degree, given_depth(settings).value_or(kDefaultMaxLevels),
                    max_base(data, degree));
  const int lowest = std::max(degree - kSpareDegrees, data.is_mesh ? kMinDegreeOnMesh : 0);
  return choose_base(data, aim, adaptive, degree, settings.levels.degree.empty() ? lowest : degree);
}

/// Returns the number of levels, and notes in the plan whether the rounding of the coordinates has limited
/// it.
int choose_depth(const Settings& settings, const DataReport& data, const LevelShape& base, bool has_layers,
                 Plan& plan) {
  if (const std::optional<int> given = given_depth(settings)) return *given;
  // Where no wave bounds the step, a layer may have all the levels that x can tell apart.
  const int wanted = has_layers ? std::max(kDefaultMaxLevels, depth_down_to(kMinRelativeWidth, data, base))
                                : kDefaultMaxLevels;
  const int affordable = std::min(wanted, affordable_depth(data, plan, base));
  const int distinct = depth_down_to(kNarrowestRelativeWidth, data, base);
  plan.rounding_sets_depth = distinct < affordable;
  return std::min(affordable, distinct);
}

}  // namespace

/// A jump leaves an error of about its size over one node spacing.
double min_jump(const DataReport& data, double tolerance, double relative) {
  const double over_the_domain = refine_threshold(tolerance) / std::sqrt(data.volume);
  return std::clamp(kLargeJump * data.scale, over_the_domain,
                    over_the_domain * std::sqrt(std::max(shock_points(data, relative), 1.0)));
}

void plan_levels(const Settings& settings, const DataReport& data, Aim aim, int nodes, Plan& plan) {
  const LevelSettings& given = settings.levels;
  const bool jumps = plan.starts_at_shock || data.later_jump > plan.min_jump;
  const bool long_steps =
      plan.free_sweeper || takes_jacobian(settings.method.sweeper.value_or(plan.default_sweeper));
  const bool has_layers =
      !given_depth(settings) && plan.coupling == Coupling::leaves && long_steps && data.viscous && !jumps;

  const bool for_shock_alone =
      plan.imex_at_shock && shock_points(data, aim.relative) < counts_for(data).max_shock_points;
  const int shock_degree = for_shock_alone ? kExplicitShockDegree : kShockDegree;
  const int smooth_degree = std::min(kDegree(plan.digits), kMaxCompiledDegree[data.dimension - 1]);
  const int degree = entry_for(0, given.degree, jumps ? shock_degree : smooth_degree);
  const double points =
      shock_points(data, aim.relative) * (plan.imex_at_shock ? kExplicitFineness : 1) * data.elongation;
  const int under_jumps =
      plan.imex_at_shock ? base_for_shocks(data, points, degree) : along_x(data, counts_for(data).shock_base);
  LevelShape base{entry_for(0, given.elements, std::max(under_jumps, data.min_elements)), degree};
  if (data.base) {
    base = *data.base;
  } else if (given.elements.empty() && !jumps) {
    const bool may_lower = data.is_mesh && given.degree.empty();
    base = smooth_base(settings, data, aim.absolute,
                       may_lower ? degree_on_mesh(data, aim.absolute, degree) : degree, has_layers);
  }

  const double room = std::log2(kMaxPositions / settings.problem.tree_count(base.elements));
  const int numbered = std::max(1 + static_cast<int>(room / data.dimension), given.listed());
  const int count = std::min(choose_depth(settings, data, base, has_layers, plan), numbered);
  Position elements = base.elements;
  for (int l = 0; l < count; ++l) {
    if (l > 0) elements = l < std::ssize(given.elements) ? given.elements[l] : 2 * elements;
    plan.levels.push_back(
        {elements, entry_for(l, given.degree, base.degree), entry_for(l, given.nodes, nodes)});
  }
  plan.shock_depth = std::min(count, std::max(given.listed(), depth_with_points(points, base)));
  plan.shock_nodes = jumps ? kShockNodes : kNodesAtFormedShock;
  const double across = data.is_mesh ? points / data.elongation : points;
  plan.shock_threshold =
      kShockThreshold * aim.absolute / aim.relative * (base.degree + 1) * data.length / (points * across);
}

}  // namespace coppice
