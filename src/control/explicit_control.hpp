#pragma once

// Applies the policy of explicit steps to a run.

#include "control/decision.hpp"
#include "control/explicit_policy.hpp"
#include "control/step_policy.hpp"
#include "control/step_report.hpp"

namespace coppice {

/// The rates on a level that holds the fastest waves and the largest diffusivity.
[[nodiscard]] ExplicitRates explicit_rates(const ControlContext& context, const StepInputs& inputs,
                                           int level);

/// Before a step, decides in `state` whether it will be explicit, and by which rule and coupling. Converts
/// ControlState::step if that changes the method.
void plan_explicit_step(const ControlContext& context, const StepInputs& inputs,
                        std::span<const LevelCount> levels, ControlState& state);

/// An explicit step is sized by the rates at its start. If the rates at its end are too fast for that size,
/// the result cannot be trusted. Returns the size for the repeat in that case.
[[nodiscard]] std::optional<double> step_after_overrun(const ControlContext& context,
                                                       const Decision& decision, const StepReport& report);

/// Takes note of what an attempt has shown.
void note_for_explicit_steps(const ControlContext& context, const Decision& decision,
                             const StepReport& report, const TemporalReport& temporal, ExplicitState& state);

}  // namespace coppice
