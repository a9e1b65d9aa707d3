#include "control/step_policy.hpp"

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"
#include "control/step_limits.hpp"

namespace coppice {
namespace {

/// The next step aims at this fraction of its budget, so that it is accepted although the errors vary.
constexpr double kAim = 0.5;
/// The bounds on the factor from one step to the next. An estimate holds only near the step that it was made
/// on, and a repeat must shrink enough to differ.
constexpr double kMaxGrowth = 1.5;
constexpr double kMaxShrinking = 0.25;
constexpr double kMinShrinkingOfRepeat = 0.7;

/// Linearised steps may grow faster: their estimate by the defect holds for any step, and they have no
/// stability limit.
constexpr double kMaxLinearizedGrowth = 4;
/// Some sweeps stop converging abruptly, once a front outruns their Jacobian. After that the growth
/// comes back over this many steps, so that only about one attempt in ten tries the limit.
constexpr int kCautiousSteps = 40;
/// The order of the error where the solution is not smooth, less that of the budget.
constexpr int kRoughOrder = 2;
/// The factorisation is about a fifth of the work of a step. So a step that could reuse it does not grow
/// until the forgone growth has cost as much.
constexpr double kCostOfNewFactors = 0.2;

/// The shortest step, as a fraction of the end time: a few roundings of the time. Steps may shrink that far
/// as they close in on a jump in the data.
constexpr double kShortestFraction = 1e-14;
/// The shortest step that the iteration error may ask for if the iterations are given, as a fraction of the
/// stable step. It keeps too few iterations from stalling a run.
constexpr double kShortestForGivenIterations = 0.01;
/// A step within this factor of the shortest would hardly shrink if it were repeated.
constexpr double kRoomToShrink = 1.5;

/// Each iteration gains about one order in the step, and a step takes about this many.
constexpr double kOrderOfIteration = 5;
/// Steps are sized for this many times the usual iterations, which spreads the cost of setting a step up.
constexpr double kIterationsAimedAt = 1.5;
/// Part of an iteration's work does not shrink with the step. So an iteration that is slow, but converges,
/// lets the step grow gently up to this fraction of the stable step.
constexpr double kFractionOfStable = 0.4;
constexpr double kGentleGrowth = 1.2;
/// A step that takes more than this many times the usual linearised sweeps is near the limit of their
/// convergence.
constexpr double kMaxLinearizedSweeps = 2.5;

double factor_for_truncation(const TemporalReport& report) {
  const double error = std::max(report.truncation_without_remedy, report.stiff_error);
  // A sharp estimate that misses again and again shows a solution that is not smooth, and so a lower order.
  const bool rough = report.linearized && report.rejections > 0 && error > kLeeway;
  return factor_for_error(error, rough ? kRoughOrder : report.order);
}

double factor_for_iteration(const TemporalReport& report) {
  if (!report.iterates) return HUGE_VAL;
  // Linearised sweeps that converge do so at any step, and a longer one takes only a few more.
  if (report.linearized && !report.iterations_are_given && report.iteration_excess <= 1)
    return kMaxLinearizedSweeps * report.usual_iterations / std::max(report.iterations, 1);
  if (report.iterations_are_given || report.iteration_excess > 1)
    return std::pow(kAim / report.iteration_excess, 1 / kOrderOfIteration);
  const double by_count =
      std::sqrt(kIterationsAimedAt * report.usual_iterations / std::max(report.iterations, 1));
  return std::max(by_count, std::min(kFractionOfStable * report.stable / report.step, kGentleGrowth));
}

double cautious_growth(int caution, double maximum) {
  const double confidence = 1 - std::min(static_cast<double>(caution) / kCautiousSteps, 1.0);
  return 1 + (maximum - 1) * confidence * confidence;
}

}  // namespace

double factor_for_error(double error, int order) { return std::pow(kAim / error, 1.0 / order); }

StepDecision review_step(const TemporalReport& report) {
  const double shortest = kShortestFraction * report.end;
  const double shortest_for_iteration =
      report.iterations_are_given
          ? kShortestForGivenIterations * std::min(report.stable, longest_step(report.end))
          : shortest;
  const bool truncated = std::max(report.truncation, report.stiff_error) > kLeeway;
  StepDecision decision;
  decision.missed = truncated || report.iteration_excess > kLeeway;
  decision.repeat =
      decision.missed && report.step > kRoomToShrink * (truncated ? shortest : shortest_for_iteration);

  const double factor =
      std::min(factor_for_truncation(report),
               std::max(factor_for_iteration(report), shortest_for_iteration / report.step));
  const double forgone = report.forgone + factor - 1;
  const bool holds = report.can_reuse_factors && 1 <= factor && forgone < kCostOfNewFactors;
  decision.forgone = holds ? forgone : 0;
  const bool stalled = report.stalls_abruptly && report.iteration_excess > kLeeway;
  decision.caution = stalled ? kCautiousSteps : std::max(report.caution - 1, 0);
  const double growth =
      holds ? 1 : cautious_growth(decision.caution, report.linearized ? kMaxLinearizedGrowth : kMaxGrowth);
  const double maximum = decision.repeat ? kMinShrinkingOfRepeat : growth;
  decision.next = std::max(report.step * std::clamp(factor, kMaxShrinking, maximum), shortest);
  return decision;
}

}  // namespace coppice
