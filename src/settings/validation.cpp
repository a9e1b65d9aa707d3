#include "settings/validation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

#include "coppice/detail/equation_interface.hpp"
#include "geometry/mesh.hpp"
#include "mesh/element.hpp"
#include "settings/footprint.hpp"
#include "time/explicit_rule.hpp"

namespace coppice {
namespace {

/// Products of a few lengths, or of two times, must neither overflow nor underflow.
constexpr double kMaxLength = 1e50;
constexpr double kMaxTime = 1e100;
/// The shortest domain, relative to its distance from 0. A shorter one has too few distinct coordinates for a
/// mesh.
constexpr double kMinRelativeLength = 1e-9;
/// The least width of a block of a mesh, likewise. It needs no room to be divided.
constexpr double kMinRelativeBlock = 1e-12;
/// The largest ratio of the sides of a domain. A longer domain would have that many elements even in a
/// single row.
constexpr double kMaxAspect = 1e4;

/// Each of the `parts` of the complaint is a text or another Setting.
template <class... Parts>
[[noreturn]] void refuse(Setting setting, const Parts&... parts) {
  throw InvalidSettings(setting, {parts...});
}

void check(Setting setting, double value) {
  if (const Bounds bounds = bounds_of(setting); !bounds.contain(value))
    refuse(setting, fmt::format("has the value {}, but must be a number{}.", value, describe(bounds)));
}

template <class Number>
void check(Setting setting, const std::optional<Number>& value) {
  if (value) check(setting, static_cast<double>(*value));
}

void check_functions(Setting setting, const StateFunction& state, const Equation& equation, bool complete) {
  const std::size_t count = conserved_names(equation).size();
  const auto missing = [](const Function& function) { return !function; };
  if (state.empty() && setting != Setting::initial) return;
  if (state.size() != count || (complete && std::ranges::any_of(state, missing)))
    refuse(setting, fmt::format("must have a function for each of the {} variables.", count));
}

void check_problem(const Problem& problem) {
  if (!problem.equation) refuse(Setting::equation, "is missing. Give one.");
  const Equation& equation = *problem.equation;
  if (!kNotNegative.contain(scalar_viscosity(equation)))
    refuse(Setting::equation, "has a viscosity that is negative or not finite. Give one of at least 0.");
  validate_domain(problem);
  check_functions(Setting::initial, problem.initial, equation, true);
  check_functions(Setting::exact, problem.exact, equation, true);
  check_functions(Setting::source, problem.source, equation, false);
  if (equation.dimension() < problem.dimension())
    refuse(Setting::equation,
           equation.dimension() == 1 ? "has no flux_y, so it holds only in one dimension."
                                     : "has no flux_z, so it holds only in up to two dimensions.",
           " Give the law that member, or give ", Setting::domain,
           equation.dimension() == 1 ? " two numbers." : " two pairs.");
  if (problem.mesh) return;
  constexpr std::array kOfSides{Setting::left_boundary, Setting::right_boundary, Setting::bottom_boundary,
                                Setting::top_boundary,  Setting::back_boundary,  Setting::front_boundary};
  for (int k = 0; k < 2 * problem.dimension(); ++k) {
    const auto side = static_cast<Side>(k);
    if (problem.parts(side).empty()) refuse(kOfSides[side], "is missing. Give it a kind.");
    for (const Boundary& part : problem.parts(side))
      check_functions(kOfSides[side], part.data, equation, false);
  }
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    if (problem.periodic(axis) != (problem.parts(upper_side(axis))[0].kind == BoundaryKind::periodic))
      refuse(kOfSides[problem.periodic(axis) ? lower_side(axis) : upper_side(axis)],
             "is periodic, but the other end is not. Make both periodic, or neither.");
  }
  for (const auto& [setting, end, kind] :
       {std::tuple{Setting::left_boundary, problem.domain.low.x, problem.at_end(kLeft).kind},
        {Setting::right_boundary, problem.domain.high.x, problem.at_end(kRight).kind}}) {
    if (problem.axis_power(end) > 0 && kind != BoundaryKind::wall)
      refuse(setting, "lies on the axis, where the area vanishes. Make it a wall.");
  }
}

void check_time(const TimeSettings& time, bool has_tolerance) {
  check(Setting::end, time.end);
  check(Setting::steps, time.steps);
  check(Setting::step, time.step);
  check(Setting::cfl, time.cfl);
  std::vector<Setting> given;
  if (time.steps) given.push_back(Setting::steps);
  if (time.step) given.push_back(Setting::step);
  if (time.cfl) given.push_back(Setting::cfl);
  if (given.size() > 1)
    throw InvalidSettings(given[1], {"conflicts with ", given[0], ". Remove one of them."}, given[0]);
  if (given.empty() && !has_tolerance)
    refuse(Setting::steps, "is missing. Give ", Setting::steps, ", ", Setting::step, " or ", Setting::cfl,
           ", or a tolerance.");
  if (time.end < 1 / kMaxTime || time.end > kMaxTime)
    refuse(Setting::end, "is beyond the limits of 1e-100 and 1e100. Use other units.");
  if (time.step && time.end / *time.step > kMaxSteps)
    refuse(Setting::step, "makes more than the limit of 1e9 steps. Make it longer.");
}

void check_list(Setting setting, const std::vector<int>& list) {
  if (list.size() > kMaxLevels)
    refuse(setting, fmt::format("has {} entries. Give at most {} levels.", list.size(), kMaxLevels));
  for (const int entry : list) check(setting, entry);
  for (std::size_t l = 1; l < list.size(); ++l) {
    if (setting == Setting::elements && list[l] != list[l - 1] && list[l] != 2 * list[l - 1])
      refuse(setting,
             fmt::format("has {} after {}. Give each level as many elements as its parent, or twice as many.",
                         list[l], list[l - 1]));
    if (list[l] < list[l - 1])
      refuse(setting,
             fmt::format("falls from {} to {}. List the coarsest level first.", list[l - 1], list[l]));
  }
}

void check_levels(const Settings& settings) {
  const LevelSettings& levels = settings.levels;
  check(Setting::max_levels, levels.max);
  const int max_levels = settings.space_traits().max_levels;
  if (max_levels < kMaxLevels && std::max(levels.max.value_or(0), levels.listed()) > max_levels)
    refuse(levels.listed() > max_levels ? Setting::elements : Setting::max_levels,
           fmt::format("asks for more than the {} levels that {} dimensions allow. Use fewer.", max_levels,
                       kDimensionWords[settings.problem.dimension() - 1]));
  std::optional<std::pair<Setting, std::size_t>> first_long;
  for (const auto& [setting, list] : {std::pair{Setting::elements, &levels.elements},
                                      {Setting::degree, &levels.degree},
                                      {Setting::nodes, &levels.nodes}}) {
    const bool needed = setting != Setting::nodes || settings.method.integrator == IntegratorKind::sdc;
    if (list->empty() && needed && !settings.tolerance)
      refuse(setting, "is missing. Add it, or give a tolerance.");
    if (list->size() > 1 && !first_long) first_long = {setting, list->size()};
    if (list->size() > 1 && list->size() != first_long->second)
      refuse(setting, fmt::format("has {} entries, but ", list->size()), first_long->first,
             fmt::format(" has {}. Give each list one entry for each level, or a single number.",
                         first_long->second));
    check_list(setting, *list);
    if (settings.tolerance && levels.max.value_or(kMaxLevels) < std::ssize(*list))
      refuse(Setting::max_levels, fmt::format("is less than the {} levels of ", list->size()), setting,
             ". Raise it, or shorten the lists.");
  }
}

void check_base(const LevelSettings& levels, const Problem& problem) {
  if (entry_for(0, levels.elements, problem.min_elements()) < problem.min_elements())
    refuse(Setting::elements, fmt::format("starts with {}, but the formulas divide the domain into {} "
                                          "materials. Give at least as many elements.",
                                          levels.elements[0], problem.min_elements()));
  if (!levels.elements.empty() && problem.tree_count(levels.elements.back()) > kMaxPositions)
    refuse(Setting::elements, fmt::format("ends with {}, and so that level has too many positions to number "
                                          "them. Use fewer levels.",
                                          levels.elements.back()));
  if (problem.area && entry_for(0, levels.degree, 2) < 2)
    refuse(Setting::degree, "is 1, which cannot follow a curved area. Give at least 2.");
}

void check_linearized(Setting setting, const Settings& settings) {
  if (settings.space.linear_solver == LinearSolver::iterative) {
    throw InvalidSettings(
        Setting::linear_solver,
        {"is iterative, but ", setting, " linearized needs the direct solver. Remove one of them."}, setting);
  }
  if (const int nodes = entry_for(kMaxLevels, settings.levels.nodes, 0); nodes > kMaxLinearizedNodes)
    refuse(Setting::nodes, fmt::format("has {}, at which the sweeps of ", nodes), setting,
           fmt::format(" linearized can diverge. Give at most {}, or use si1.", kMaxLinearizedNodes));
}

void check_explicit(const Settings& settings) {
  const MethodSettings& method = settings.method;
  if (method.coupling == Coupling::cycles)
    refuse(Setting::coupling, "is cycles, but the V-cycle cannot use ", Setting::sweeper,
           " explicit. Use leaves or local_steps, or another sweeper.");
  if (method.predictor)
    throw InvalidSettings(Setting::predictor,
                          {"is given, but ", Setting::sweeper, " explicit has none. Remove one of them."},
                          Setting::sweeper);
  const std::vector<int>& listed = settings.levels.nodes;
  const std::optional<int> nodes = listed.empty() ? std::nullopt : std::optional(listed.back());
  std::vector<std::string> rules;
  bool has_nodes = false;
  for (const ExplicitRule& rule : explicit_rules()) {
    if (rule.has(nodes, method.sweeps)) return;
    has_nodes = has_nodes || rule.has(nodes, std::nullopt);
    rules.push_back(fmt::format("{} and {} (order {})", rule.nodes, rule.sweeps, rule.order()));
  }
  refuse(
      has_nodes ? Setting::sweeps : Setting::nodes, "fits no rule of ", Setting::sweeper,
      fmt::format(" explicit. Give one of these numbers of nodes and sweeps: {}.", fmt::join(rules, ", ")));
}

void check_split_form(const Settings& settings) {
  if (settings.space.split_form != SplitForm::always) return;
  if (!settings.problem.equation->traits().has_two_point_flux)
    refuse(Setting::split_form,
           "is always, but the equation has no two-point flux. Give it one, or use auto.");
  if (settings.problem.area)
    refuse(Setting::split_form,
           "is always, but the split form does not hold with a cross-section. Use auto.");
}

void check_method(const Settings& settings) {
  const MethodSettings& method = settings.method;
  if (method.integrator == IntegratorKind::sdc) {
    if (takes_jacobian(method.sweeper)) check_linearized(Setting::sweeper, settings);
    if (takes_jacobian(method.predictor)) check_linearized(Setting::predictor, settings);
  }
  check(Setting::sweeps, method.sweeps);
  if (method.is_explicit()) check_explicit(settings);
  check_split_form(settings);
  check(Setting::cycles, method.cycles);
  check(Setting::coarse_sweeps, method.cycle.coarse_sweeps);
  check(Setting::post_sweeps, method.cycle.post_sweeps);
}

/// A tolerance needs estimates of the errors in time.
void check_tolerance(const Settings& settings) {
  if (settings.verify && !settings.tolerance)
    refuse(Setting::verify, "needs a ", Setting::tolerance, " to hold the error against. Add one, or remove ",
           Setting::verify, ".");
  if (!settings.tolerance) return;
  check(Setting::tolerance, settings.tolerance);
  if (!settings.levels.nodes.empty() && settings.levels.nodes[0] < 2)
    refuse(Setting::nodes,
           "is 1, which leaves the tolerance no estimate in time. Give at least 2, or remove it.");
  if (settings.method.integrator != IntegratorKind::sdc)
    refuse(Setting::tolerance, "needs the estimates of ", Setting::integrator,
           " sdc. Use that integrator, or give the steps and levels in place of a tolerance.");
  if (settings.method.sweeps == 0)
    refuse(Setting::sweeps,
           "is 0, which leaves the tolerance no estimate of the iteration. Give at least 1, or remove it.");
}

void check_sensor(Setting setting, const std::string& name, const Equation& equation) {
  const std::vector<std::string> names = variable_names(equation);
  if (!name.empty() && std::ranges::find(names, name) == names.end())
    refuse(setting, fmt::format("is '{}', but must be one of {}.", name, fmt::join(names, ", ")));
}

void check_shocks(const ShockOptions& shocks, const Equation& equation) {
  check(Setting::shock_strength, shocks.strength);
  check(Setting::shock_threshold, shocks.threshold);
  check(Setting::shock_width, shocks.width);
  check_sensor(Setting::shock_sensor, shocks.sensor, equation);
}

void check_adaptivity(const AdaptivitySettings& adaptivity, const Problem& problem) {
  check(Setting::refine, adaptivity.refine);
  check(Setting::coarsen, adaptivity.coarsen);
  check(Setting::fit_modes, adaptivity.estimator.fit_modes);
  check_sensor(Setting::sensor, adaptivity.estimator.sensor, *problem.equation);
  if (adaptivity.criterion == Criterion::exact && problem.exact.empty())
    refuse(Setting::criterion, "is exact, but ", Setting::exact,
           " is missing. Give it, or use the criterion estimator.");
  if (adaptivity.refine && adaptivity.coarsen && *adaptivity.coarsen > *adaptivity.refine)
    refuse(Setting::coarsen, "is above ", Setting::refine,
           fmt::format(", {}. Make it smaller, or remove it.", *adaptivity.refine));
}

void check_memory(const Settings& settings) {
  const double needed = estimate_memory(settings);
  if (needed < kNegligibleMemory) return;
  const double limit = memory_of_ranks(settings);
  if (needed <= limit) return;
  const double fitting =
      settings.levels.elements[0] * std::pow(limit / needed, 1.0 / settings.problem.dimension());
  refuse(Setting::elements,
         fmt::format("needs about {:.3g} GB of memory, above the limit of {:.3g} GB. Use fewer elements{} or "
                     "levels, or a lower degree{}.",
                     needed / 1e9, limit / 1e9,
                     fitting >= 1
                         ? fmt::format(" (up to {:.0f} on the first level would fit)", std::floor(fitting))
                         : "",
                     settings.problem.dimension() > 1 ? ", or ranks on more machines" : ""));
}

}  // namespace

void validate_domain(const Problem& problem) {
  if (problem.mesh) {
    if (problem.mesh->width < std::max(1 / kMaxLength, kMinRelativeBlock * problem.domain.reach()))
      refuse(Setting::mesh,
             "has elements that are too thin, or too far from 0, for double precision. Shift or rescale it.");
    return;
  }
  if (!(problem.domain.low.x < problem.domain.high.x))
    refuse(Setting::domain, "is empty. Give the left end first, and a greater right end.");
  const double reach = problem.domain.reach();
  const auto [shortest, longest] =
      std::minmax({problem.domain.length(0), problem.domain.length(problem.dimension() / 2),
                   problem.domain.length(problem.dimension() - 1)});
  if (longest > kMaxAspect * shortest)
    refuse(Setting::domain,
           "has sides that differ more than 10,000 times. Rescale a coordinate, or solve in ",
           problem.dimension() == 2 ? "one dimension." : "fewer dimensions.");
  if (reach > kMaxLength || shortest < std::max(1 / kMaxLength, kMinRelativeLength * reach))
    refuse(Setting::domain,
           "is too long, too short or too far from 0 for double precision. Shift or rescale it.");
}

void validate(const Settings& settings) {
  check_problem(settings.problem);
  check_time(settings.time, settings.tolerance.has_value());
  check_levels(settings);
  check_base(settings.levels, settings.problem);
  check_method(settings);
  check_tolerance(settings);
  check_shocks(settings.space.shocks, *settings.problem.equation);
  check_adaptivity(settings.adaptivity, settings.problem);
  check_memory(settings);
}

}  // namespace coppice
