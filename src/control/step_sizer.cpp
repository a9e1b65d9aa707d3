#include "control/step_sizer.hpp"

#include <algorithm>
#include <cmath>

#include "control/explicit_control.hpp"
#include "control/mesh_control.hpp"
#include "control/recovery_policy.hpp"
#include "control/schedule.hpp"
#include "control/subcycling_policy.hpp"

namespace coppice {
namespace {

/// Viscosity steadies the velocity itself, but the speed of a step is the sum of the velocity's parts along
/// the axes. On square elements, the square of that sum exceeds the velocity's by at most this factor.
constexpr double kMaxRelief = 2;
/// Near the longest step that viscosity keeps stable, sweeps converge slowly unless coarser levels help them.
/// On the leaves, this fraction of that step makes the most headway.
constexpr double kFractionOfViscosityOnLeaves = 0.75;

}  // namespace

Spacing StepSizer::spacing(int level) const {
  const LevelShape& shape = context_.plan.levels[level];
  return {context_.facts.length / static_cast<double>(shape.elements), shape.degree};
}

/// A linearised step that is accurate in time carries no feature further than about an element that resolves
/// it, and every refined zone reaches that far. Following the waves would have the whole domain refined for a
/// layer at rest.
double StepSizer::travel(double distance) const {
  if (!context_.settings.tolerance || context_.state.at_shock) return distance;
  return method_.traits().takes_jacobian ? 0 : distance;
}

double StepSizer::stable_step(int level, bool with_viscosity) const {
  if (method_.rule != nullptr)
    return coppice::stable_step(*method_.rule, explicit_rates(context_, inputs_, level));
  // On a mesh, the speed refers to the narrowest block, and may be far below the velocity.
  const double min_relief = context_.settings.problem.mesh ? 0 : 1;
  const double relief =
      inputs_.velocity > 0 ? std::clamp(std::pow(inputs_.speed / inputs_.velocity, 2), min_relief, kMaxRelief)
                           : 1;
  const bool is_slow_at_limit =
      method_.coupling == Coupling::leaves && method_.traits().is_stabilized_by_viscosity;
  const double fraction = is_slow_at_limit ? kFractionOfViscosityOnLeaves : 1;
  return coppice::stable_step(spacing(level), nodes_with(method_, context_, level), inputs_.speed,
                              with_viscosity ? fraction * relief * context_.facts.viscosity : 0,
                              method_.traits());
}

double StepSizer::stable_step(const Subcycling& subcycling) const {
  double step = HUGE_VAL;
  for (int l = 0; l < inputs_.depth; ++l)
    step = std::min(step, stable_step(l) / subcycling.unshortened_fraction(l));
  return step;
}

double StepSizer::step_of_waves(int level) const {
  if (time_.cfl) return cfl_step(*time_.cfl, spacing(level), inputs_.speed);
  if (method_.rule != nullptr) return stable_step(level);
  if (method_.imex_at_shock) return imex_step(spacing(level), inputs_.speed);
  if (context_.state.at_shock) return shock_step(spacing(level), inputs_.speed);
  return method_.traits().takes_jacobian ? HUGE_VAL : stable_step(level);
}

double StepSizer::wanted_step() const {
  const ControlState& state = context_.state;
  const double of_waves = step_of_waves(finest());
  if (time_.cfl) return of_waves;
  const bool convects_explicitly = method_.rule != nullptr || method_.imex_at_shock;
  if (state.at_shock && state.step == 0) return (convects_explicitly ? kFractionAtJump : 1) * of_waves;
  return std::min(of_waves,
                  state.step > 0 ? state.step : first_step(spacing(finest()), inputs_.speed, time_.span()));
}

Subcycling StepSizer::subcycling_around(int level, double step) const {
  if (method_.coupling != Coupling::local_steps) return {};
  const ProblemFacts& facts = context_.facts;
  const bool at_shock = context_.state.at_shock;
  const Leak leak{inputs_.diffusivity, inputs_.speed - travel(inputs_.speed)};
  Subcycling subcycling = choose_subcycling(context_.plan.levels, facts.length, leak, level, step);
  const bool has_jumps = context_.settings.tolerance ? at_shock : facts.captures_shocks;
  subcycling.margin = std::max(margin_for(at_shock ? 0 : context_.plan.digits),
                               has_jumps ? margin_at_jumps(facts.components, context_.contrast) : 0);
  return subcycling;
}

double StepSizer::substep() const {
  const double ceiling = context_.state.ceiling;
  return std::min({wanted_step(), ceiling > 0 ? ceiling : HUGE_VAL, longest_step(time_.span())});
}

int StepSizer::substeps_in(double span) const {
  return takes_substeps() ? static_cast<int>(std::max(std::ceil(span / substep() - kRoundingOfSteps), 1.0))
                          : 1;
}

double StepSizer::free_step(const Subcycling& subcycling) const {
  if (takes_substeps()) {
    const double step = substep();
    // Outside a shock region the solution may be at rest, and its frequency that of the rounding errors.
    const double angle = context_.state.at_shock ? 0 : context_.state.explicit_steps.frequency * step;
    return step * substeps_for(inputs_.speed * step / spacing(finest()).width, angle,
                               !MeshControl(context_).marks_predictively(method_.coupling));
  }
  const double wanted = wanted_step() / subcycling.unshortened_fraction(finest());
  if (time_.cfl || context_.state.at_shock) return wanted;
  return std::min(wanted, method_.traits().takes_jacobian
                              ? steepening_step(context_.compression, nodes_with(method_, context_, finest()))
                              : stable_step(subcycling));
}

Subcycling StepSizer::subcycling(double step) const {
  if (time_.is_given()) return subcycling_around(0, step);
  const double longest = longest_step(time_.span());
  Subcycling subcycling = subcycling_around(finest(), std::min(wanted_step(), longest));
  subcycling.shorten_coarsest(
      std::clamp(free_step(subcycling) / longest, 1.0, 1 / subcycling.unshortened_fraction(finest())));
  return subcycling;
}

double StepSizer::next_time(double time) const {
  const std::vector<double>& switches = context_.facts.switches;
  const auto next_switch = std::ranges::upper_bound(switches, time);
  const double target = next_switch == switches.end() ? time_.end : *next_switch;
  const double end =
      time_.is_given()
          ? next_fixed_time(time_, time)
          : next_time_towards(target, time, std::min(free_step(subcycling(0)), longest_step(time_.span())));
  return takes_substeps() ? end
                          : next_time_under({context_.state.ceiling, context_.state.failed_step}, time, end);
}

}  // namespace coppice
