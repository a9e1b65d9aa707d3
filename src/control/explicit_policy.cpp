#include "control/explicit_policy.hpp"

#include <algorithm>
#include <cmath>

#include "time/explicit_scheme.hpp"

namespace coppice {
namespace {

/// A step takes this fraction of the stability limit. The rates are maxima over all nodes, and so leave
/// further room for waves that speed up.
constexpr double kFractionOfLimit = 0.97;
/// Setting a step up and limiting its end cost about this many right-hand sides.
constexpr double kWorkOfStep = 0.5;
/// Shock capturing costs about this many right-hand sides in each step.
constexpr double kWorkOfCapturing = 6;
/// Another rule must promise this fraction of the present one's work, since its accuracy is only foreseen.
constexpr double kGainOfChange = 0.85;
/// The order of the first steps, before any has shown what accuracy needs.
constexpr int kFirstOrder = 4;
/// At a shock, the eigenvalues change by a good part of their size within a step. A rule there may be at most
/// this sensitive.
constexpr double kMaxSensitivityAtShocks = 10;

/// Between two adaptations, waves cross at most this fraction of a finest element, and the solution turns by
/// at most this angle. Refined zones then need no buffer. Where they have one anyway, it is two of the finest
/// elements wide.
constexpr double kMaxCrossedOnOneMesh = 0.9;
constexpr double kMaxCrossedWithBuffer = 2;
constexpr double kMaxAngleOnOneMesh = 2;
/// With this many steps on one mesh, adapting it is a negligible part of the work.
constexpr double kMaxSubsteps = 32;

/// A local step of a level also adapts it, estimates its errors and fills its frozen layer, which costs about
/// this many right-hand sides.
constexpr double kWorkOfLocalStep = 14;
/// Local steps widen the refined zones by their margins, so they must promise this fraction of the work.
constexpr double kGainOfLocalSteps = 0.5;

/// A sweep of an implicit step costs about this many right-hand sides at each node in time, as measured on
/// fronts, on heat conduction and on viscous gases. A V-cycle costs about this many sweeps.
constexpr double kWorkOfImplicitNode = 4.5;
constexpr double kSweepsOfCycle = 2.5;

double work_of_step(int stages, bool at_shock) {
  return stages + (at_shock ? kWorkOfCapturing : kWorkOfStep);
}

/// The error of a rule in a unit of time is proportional to its constant times (ω Δt)^order.
double accurate_step(const ExplicitRule& rule, const RuleInputs& inputs) {
  const auto [step, frequency] = inputs.accuracy;
  if (inputs.last == nullptr || step == 0) return 0;
  if (&rule == inputs.last || !(frequency > 0)) return step;
  const double allowed =
      explicit_scheme(*inputs.last).error_constant * std::pow(frequency * step, inputs.last->order());
  return std::pow(allowed / explicit_scheme(rule).error_constant, 1.0 / rule.order()) / frequency;
}

}  // namespace

double stable_step(const ExplicitRule& rule, ExplicitRates rates) {
  return kFractionOfLimit *
         std::min(rule.convective_limit / rates.convective, rule.total_limit / rates.total);
}

RuleChoice choose_rule(const RuleInputs& inputs) {
  const bool knows_accuracy = inputs.last != nullptr && inputs.accuracy.step > 0;
  RuleChoice best;
  std::pair<bool, double> best_rank;
  for (const ExplicitRule& rule : explicit_rules()) {
    if (!rule.has(inputs.nodes, inputs.sweeps)) continue;
    const double accurate = accurate_step(rule, inputs);
    const double work = work_of_step(rule.stages(), inputs.at_shock) /
                        std::min(stable_step(rule, inputs.rates), accurate > 0 ? accurate : HUGE_VAL);
    const bool is_apt = inputs.at_shock ? rule.sensitivity <= kMaxSensitivityAtShocks
                                        : knows_accuracy || rule.order() == kFirstOrder;
    // If the settings leave no rule that is apt, the least sensitive one serves.
    const std::pair rank(!is_apt,
                         is_apt ? (&rule == inputs.last ? kGainOfChange : 1) * work : rule.sensitivity);
    if (best.rule == nullptr || rank < best_rank) best = {&rule, accurate, work}, best_rank = rank;
  }
  return best;
}

int substeps_for(double crossed, double angle, bool has_buffer) {
  const double max_crossed = has_buffer ? kMaxCrossedWithBuffer : kMaxCrossedOnOneMesh;
  return static_cast<int>(
      std::max(std::min({max_crossed / crossed, kMaxAngleOnOneMesh / angle, kMaxSubsteps}), 1.0));
}

bool local_steps_pay(std::span<const LevelCount> levels, int stages, bool at_shock, bool in_use,
                     double shortening) {
  double on_leaves = 0, local = 0;  // in one step of the finest level
  for (const LevelCount& level : levels) {
    on_leaves += level.leaves * work_of_step(stages, at_shock);
    local = local / 2 + level.active * (stages + kWorkOfLocalStep);
  }
  return shortening * local < (in_use ? 1 : kGainOfLocalSteps) * on_leaves;
}

double work_of(const ImplicitStep& step) {
  const double sweeps = 1 + step.iterations * (step.takes_cycles ? kSweepsOfCycle : 1);
  return kWorkOfImplicitNode * step.nodes * sweeps;
}

}  // namespace coppice
