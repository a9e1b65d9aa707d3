#include "control/explicit_control.hpp"

#include <cmath>

#include "control/step_policy.hpp"
#include "control/step_sizer.hpp"
#include "control/sweeper_policy.hpp"
#include "space/spectrum.hpp"

namespace coppice {
namespace {

/// Explicit steps take over if they promise this fraction of the work. Their accuracy has yet to be seen.
constexpr double kGainOfExplicitSteps = 0.5;
/// Explicit steps cannot tell how long an implicit one could be. So where that is open, implicit steps are
/// tried again after the work of this many implicit steps.
constexpr double kImplicitStepsToRetry = 20;
/// Before any step has measured it, the artificial viscosity is taken to add this fraction to the rate of
/// convection.
constexpr double kFirstShockStiffness = 1;

/// The rates are maxima over all nodes, so a step that exceeds their limit by this factor at its end has done
/// no harm.
constexpr double kMaxOverrun = 1.25;
/// Rates that ask for less than this fraction of a step are those of its instability, not of the solution.
constexpr double kMinFractionAfterOverrun = 0.1;

/// An estimate says nothing of a step that is more than this many times as long.
constexpr double kMaxForeseenGrowth = 100;

ImplicitStep implicit_step_with(const Method& method, const ControlContext& context, int depth) {
  return {.nodes = nodes_with(method, context, depth - 1),
          .takes_cycles = method.coupling == Coupling::cycles && depth > 1};
}

/// Whether explicit steps that take this work for each unit of time are the faster ones.
bool explicit_steps_pay(const ControlContext& context, const StepInputs& inputs, double work,
                        ExplicitState& state) {
  // A line keeps its linearised sweeps and its sweeps at shocks. Explicit sweeps beat SI(1), which it would
  // take otherwise.
  if (context.settings.space_traits().has_direct_solver)
    return !context.state.linearized && !context.state.at_shock;
  // The rate of the reactions is known only after a step.
  if (context.facts.reacts && state.implicit_step == 0) return false;
  if (!inputs.affords_implicit) return true;
  const Method implicit = implicit_method(context);
  const double least_work = work_of(implicit_step_with(implicit, context, inputs.depth));
  const double longest = std::min(StepSizer(context, implicit, inputs).step_of_waves(inputs.depth - 1),
                                  longest_step(context.settings.time.span()));
  const double of_step = std::max(state.implicit_work, least_work);
  if (work * longest < least_work) return true;
  if (state.nodes > 0) {
    if (state.implicit_step == 0) state.implicit_step = of_step / work;
    return state.stages_to_retry > 0;
  }
  state.stages_to_retry = kImplicitStepsToRetry * of_step;
  const double next = std::min(context.state.step, longest);
  return 0 < next && next < kSettledGrowth * state.implicit_step &&
         work * next < kGainOfExplicitSteps * of_step;
}

}  // namespace

ExplicitRates explicit_rates(const ControlContext& context, const StepInputs& inputs, int level) {
  const ProblemFacts& facts = context.facts;
  const ExplicitState& state = context.state.explicit_steps;
  const LevelShape& shape = context.plan.levels[level];
  const double width = facts.length / static_cast<double>(shape.elements);
  const double of_waves = convective_stiffness(shape.degree, facts.upwinds) / width;
  const double convective = of_waves * inputs.speed;
  const double diffusive = diffusive_stiffness(shape.degree, facts.explicit_penalty) * facts.axes_weight *
                           inputs.diffusivity / (width * width);
  const double of_shocks = !context.state.at_shock      ? 0
                           : state.shock_stiffness >= 0 ? state.shock_stiffness
                                                        : kFirstShockStiffness;
  const int dimension = context.settings.problem.dimension();
  const double acoustic = acoustic_stiffness(shape.degree, dimension) * inputs.sound.max / width;
  const double excess = facts.upwinds_sound ? oscillating_fraction_of_sound(shape.degree, dimension) - 1 : 0;
  const double sound = std::min(excess < 0 ? inputs.sound.min : inputs.sound.max, inputs.speed);
  const double oscillating = convective + of_waves * excess * sound;
  return {oscillating,
          std::max(convective, acoustic) + of_shocks * convective + diffusive + state.reaction_rate};
}

void plan_explicit_step(const ControlContext& context, const StepInputs& inputs,
                        std::span<const LevelCount> levels, ControlState& state) {
  const Settings& settings = context.settings;
  const bool is_given = settings.method.is_explicit();
  if (!context.allows_explicit_steps()) return;
  ExplicitState& now = state.explicit_steps;
  const ExplicitRule* last = find_explicit_rule(now.nodes, now.sweeps);
  const RuleChoice choice = choose_rule(
      {.rates = explicit_rates(context, inputs, inputs.depth - 1),
       .last = last,
       .accuracy = {now.accurate_step, now.frequency},
       .at_shock = state.at_shock,
       .nodes = context.plan.free_nodes ? std::nullopt : std::optional(context.plan.levels.back().nodes),
       .sweeps = settings.method.sweeps});
  const bool is_safe = !state.at_shock || context.contrast <= kMaxExplicitContrast;
  if (!is_given && !(is_safe && explicit_steps_pay(context, inputs, choice.work, now))) {
    if (last != nullptr) state.step = now.implicit_step;
    now.nodes = now.sweeps = 0;
    now.accurate_step = now.stages_to_retry = 0;
    return;
  }
  if (last != nullptr && last != choice.rule) {
    state.step *= static_cast<double>(choice.rule->stages()) / last->stages();
    if (choice.accurate_step > 0) state.step = std::min(state.step, choice.accurate_step);
  }
  now.nodes = choice.rule->nodes, now.sweeps = choice.rule->sweeps;
  now.accurate_step = choice.accurate_step;
  now.local = settings.method.coupling
                  ? settings.method.coupling == Coupling::local_steps
                  : settings.time.is_free() && local_steps_pay(levels, choice.rule->stages(), state.at_shock,
                                                               now.local, inputs.shortening);
}

std::optional<double> step_after_overrun(const ControlContext& context, const Decision& decision,
                                         const StepReport& report) {
  if (decision.method.rule == nullptr) return std::nullopt;
  const StepInputs at_end{.depth = report.depth(),
                          .speed = report.speed,
                          .diffusivity = report.diffusivity,
                          .sound = decision.inputs.sound};
  const double stable =
      stable_step(*decision.method.rule, explicit_rates(context, at_end, report.depth() - 1));
  const double step = decision.finest_step();
  return step > kMaxOverrun * stable ? std::optional(std::max(stable, kMinFractionAfterOverrun * step))
                                     : std::nullopt;
}

void note_for_explicit_steps(const ControlContext& context, const Decision& decision,
                             const StepReport& report, const TemporalReport& temporal, ExplicitState& state) {
  const double step = decision.finest_step();
  state.reaction_rate = report.reaction_rate;
  const ExplicitRule* rule = decision.method.rule;
  if (rule == nullptr) {
    ImplicitStep taken = implicit_step_with(decision.method, context, report.depth());
    taken.iterations = temporal.iterations;
    state.implicit_step = step, state.implicit_work = work_of(taken);
    return;
  }
  state.stages_to_retry -= rule->stages() * decision.step / step;
  state.accurate_step =
      step * std::min(factor_for_error(std::max(temporal.truncation, temporal.stiff_error), rule->order()),
                      kMaxForeseenGrowth);
  state.frequency = 0;
  state.shock_stiffness = 0;
  for (const SlabReport& slab : report.slabs) {
    state.frequency = std::max(state.frequency, slab.frequency);
    state.shock_stiffness = std::max(state.shock_stiffness, slab.shock_stiffness);
  }
}

}  // namespace coppice
