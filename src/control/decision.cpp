#include "control/decision.hpp"

#include <algorithm>

#include "control/node_policy.hpp"
#include "control/step_limits.hpp"

namespace coppice {

Method choose_method(const ControlContext& context) {
  const MethodSettings& given = context.settings.method;
  const ExplicitState& state = context.state.explicit_steps;
  if (given.is_explicit() && !context.settings.tolerance) {
    return {*given.sweeper, context.plan.coupling, false,
            find_explicit_rule(context.plan.levels.back().nodes, given.sweeps)};
  }
  // A resumed run may have been given its steps since it saved its state.
  const ExplicitRule* rule =
      context.allows_explicit_steps() ? find_explicit_rule(state.nodes, state.sweeps) : nullptr;
  if (rule == nullptr) return implicit_method(context);
  return {SweeperKind::explicit_lobatto, state.local ? Coupling::local_steps : Coupling::leaves, false, rule};
}

Method implicit_method(const ControlContext& context) {
  const Plan& plan = context.plan;
  const ControlState& state = context.state;
  if (plan.imex_at_shock && state.at_shock && context.contrast <= kMaxExplicitContrast)
    return {SweeperKind::imex_ab2,
            plan.local_at_shock && state.shock_limit > 1 ? Coupling::local_steps : plan.coupling, true};
  // The steps at a shock need the Lax-Wendroff term.
  const SweeperKind planned =
      state.at_shock && traits_of(plan.default_sweeper).is_imex ? kDefaultSweeper : plan.default_sweeper;
  const SweeperKind chosen = state.linearized ? SweeperKind::linearized : kDefaultSweeper;
  return {context.settings.method.sweeper.value_or(plan.free_sweeper ? chosen : planned),
          plan.free_coupling && state.on_leaves && !state.at_shock ? Coupling::leaves : plan.coupling};
}

ErrorBudget budget_with(const Method& method, const ControlContext& context, double step) {
  return budget_for(step, context.settings.time.end, context.aim,
                    std::max(context.plan.norm, context.state.norm), method.sweeper, context.state);
}

int nodes_with(const Method& method, const ControlContext& context, int level) {
  if (method.rule != nullptr) return method.rule->nodes;
  return std::max(nodes_for(level, context.plan, context.state.nodes), method.imex_at_shock ? kImexNodes : 0);
}

}  // namespace coppice
