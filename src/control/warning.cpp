#include "control/warning.hpp"

#include "control/budget.hpp"
#include "control/context.hpp"

namespace coppice {

std::vector<Warning> warnings_of(const ControlContext& context) {
  const Settings& given = context.settings;
  const Plan& plan = context.plan;
  const ControlState& state = context.state;
  std::vector<Warning> result;
  const bool lacks_levels = state.missed_in_space > kLeeway * plan.tolerance;
  if (plan.rounding_sets_tolerance || (lacks_levels && plan.rounding_sets_depth)) {
    result.push_back(Warning::rounded_coordinates);
  } else if (state.hit_round_off) {
    result.push_back(Warning::round_off);
  }
  const bool lacks_memory = state.memory_needed > 0 && (lacks_levels || state.at_shock || !given.tolerance);
  if (lacks_memory) result.push_back(Warning::too_little_memory);
  if (state.at_shock) {
    result.push_back(Warning::discontinuity);
  } else {
    if (lacks_levels && !plan.rounding_sets_depth && !lacks_memory) result.push_back(Warning::too_few_levels);
    if (given.tolerance && given.adaptivity.refine.value_or(0) > *given.tolerance)
      result.push_back(Warning::loose_refinement);
  }
  if (state.missed_in_time > kLeeway * plan.tolerance) {
    const bool free = given.time.is_free() && plan.free_nodes && !given.method.cycles && !given.method.sweeps;
    result.push_back(free ? Warning::short_steps_missed : Warning::given_steps_missed);
  }
  if (state.grown > kLeeway * plan.tolerance && result.empty()) result.push_back(Warning::growth);
  if (state.limited && !given.tolerance && !context.facts.captures_shocks)
    result.push_back(Warning::only_limiter);
  return result;
}

}  // namespace coppice
