#include "control/plan.hpp"

#include <algorithm>

#include "control/budget.hpp"
#include "control/mesh_plan.hpp"
#include "control/resolution_policy.hpp"
#include "settings/footprint.hpp"

namespace coppice {
namespace {

constexpr ByDigits kNodes{.at_no_digits = 2, .per_digit = 0.4, .minimum = 3, .maximum = kMaxPlannedNodes};
constexpr ByDigits kCycles{.at_no_digits = 1.5, .per_digit = 0.3, .minimum = 1, .maximum = 100};
/// Where viscosity steadies explicit convection, the stable step grows with the nodes, and the sweeps
/// converge faster.
constexpr int kFurtherViscousNodes = 2;
/// Data that are all but zero tell nothing of the accuracy that a run will need, so the run plans for this
/// relative tolerance or a tighter one.
constexpr double kRelativeToleranceAtRest = 1e-3;

/// Smooth initial data of a problem that forms shocks get this many levels to steepen in.
constexpr int kSpareLevels = 1;

/// The leaves of a line are faster than the V-cycle, and at shocks local steps are faster still. In other
/// spaces the coupling is left free for each step, and so is the choice of explicit steps. But lists of
/// levels and a number of sweeps are meant for the V-cycle and SI(1), unless the settings say otherwise.
void choose_coupling(const Settings& settings, const DataReport& data, Plan& plan) {
  const MethodSettings& method = settings.method;
  const SpaceTraits& space = space_traits(data.dimension);
  const bool sweeps_for_si = method.sweeps && !takes_jacobian(method.sweeper);
  const bool free = settings.levels.listed() == 1 && !sweeps_for_si;
  const bool on_leaves = method.is_explicit() || (free && space.has_direct_solver);
  plan.coupling = method.coupling.value_or(on_leaves ? Coupling::leaves : kDefaultCoupling);
  const bool sweeps_are_open = !method.sweeper && !method.predictor && !method.sweeps;
  plan.free_sweeper = plan.coupling == Coupling::leaves && sweeps_are_open && settings.allow_linearized() &&
                      affords_linearized(settings);
  const Problem& problem = settings.problem;
  const bool steps_are_open = settings.leaves_method_open();
  plan.imex_at_shock = steps_are_open && !data.viscous && data.contrast <= kMaxExplicitContrast &&
                       !(problem.equation && problem.needs_jacobian());
  plan.free_coupling = !method.coupling && free && plan.coupling == Coupling::cycles;
  // No bound on the rates covers a boundary that responds to the state, or an axis.
  plan.free_explicit = steps_are_open && problem.equation && !problem.has_robin_boundary() &&
                       !problem.flows_at_axis() && (!space.has_direct_solver || plan.free_sweeper);
  plan.local_at_shock = plan.imex_at_shock && !method.coupling;
  // Without a direct solver, each implicit term is expensive. But a given step may need the Lax-Wendroff term
  // to be stable.
  if (!space.has_direct_solver && settings.time.is_free() && !method.sweeps)
    plan.default_sweeper = SweeperKind::imex_lu;
}

/// The leaves form one mesh, with the degree and the nodes of the finest level.
void make_alike(Plan& plan) {
  for (LevelShape& shape : plan.levels)
    shape = {shape.elements, plan.levels.back().degree, plan.levels.back().nodes};
}

/// All levels take explicit steps by one rule, which has the nodes of the finest level.
void share_nodes(Plan& plan) {
  for (LevelShape& shape : plan.levels) shape.nodes = plan.levels.back().nodes;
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
  const bool runge_kutta = settings.method.integrator != IntegratorKind::sdc;
  if (runge_kutta) plan.levels = {{plan.levels.back().elements, plan.levels.back().degree, 1}};
  if (const double refine = choose_thresholds(settings.adaptivity, 0, 0).refine; refine > 0)
    plan.digits = -std::log10(std::clamp(refine / norm, kMinRelativeTolerance, 1.0));
  plan.shock_depth = static_cast<int>(plan.levels.size());
  const bool is_explicit = settings.method.is_explicit();
  if (!runge_kutta)
    plan.coupling = settings.method.coupling.value_or(is_explicit ? Coupling::leaves : kDefaultCoupling);
  if (is_explicit) share_nodes(plan);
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
  choose_coupling(settings, data, plan);
  const bool viscosity_holds =
      traits_of(plan.default_sweeper).is_stabilized_by_viscosity && data.viscous && data.moves;
  const int nodes =
      std::min(kNodes(plan.digits) + (viscosity_holds ? kFurtherViscousNodes : 0), kMaxPlannedNodes);
  plan_levels(settings, data, {aim, relative}, nodes, plan);
  if (settings.method.is_explicit()) share_nodes(plan);
  if (plan.coupling == Coupling::leaves) make_alike(plan);
  return plan;
}

}  // namespace coppice
