#include "control/decision.hpp"

#include <algorithm>

#include "control/node_policy.hpp"
#include "control/step_limits.hpp"

namespace coppice {

Method choose_method(const ControlContext& context) {
  const Plan& plan = context.plan;
  const ControlState& state = context.state;
  if (plan.explicit_at_shock && state.at_shock && context.contrast <= kMaxExplicitContrast)
    return {SweeperKind::imex_ab2,
            plan.local_at_shock && state.shock_limit > 1 ? Coupling::local_steps : plan.coupling, true};
  // The steps at a shock need the Lax-Wendroff term.
  const SweeperKind planned =
      state.at_shock && traits_of(plan.default_sweeper).is_imex ? kDefaultSweeper : plan.default_sweeper;
  const SweeperKind chosen = state.linearized ? SweeperKind::linearized : kDefaultSweeper;
  return {context.settings.method.sweeper.value_or(plan.free_sweeper ? chosen : planned), plan.coupling};
}

ErrorBudget budget_with(const Method& method, const ControlContext& context, double step) {
  return budget_for(step, context.settings.time.end, context.aim,
                    std::max(context.plan.norm, context.state.norm), method.sweeper, context.state);
}

int nodes_with(const Method& method, const ControlContext& context, int level) {
  return std::max(nodes_for(level, context.plan, context.state.nodes),
                  method.explicit_at_shock ? kExplicitNodes : 0);
}

}  // namespace coppice
