#include "control/resolution_policy.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// Errors add as squares, so about ten elements at this fraction of the tolerance use all of it.
constexpr double kFractionOfOneElement = 0.3;
/// An element whose error is below this fraction of the unresolved error is not worth refining.
constexpr double kFractionOfUnresolved = 0.01;
/// A leaf this many times above the threshold has made an error of more than the whole tolerance.
constexpr double kFarTooCoarse = 4;
/// The estimate at a shock swings as it crosses an element. Its peaks fade by this factor in each step, so
/// that the thresholds do not swing with it.
constexpr double kFading = 0.9;
/// Behind a shock the fine levels must go soon, or they would spread over all that it has passed.
constexpr double kRefinePerCoarsenAtShocks = 4;
/// Where zones do without a buffer, children go once they are this far below the threshold, unless their
/// parent would be refined again. A wider gap would leave a long trail of fine elements behind a front.
constexpr double kRefinePerCoarsenWithoutBuffers = 10;

}  // namespace

double refine_threshold(double tolerance) { return kFractionOfOneElement * tolerance; }

Thresholds choose_thresholds(const AdaptivitySettings& given, double tolerance, double unresolved,
                             bool is_predictive) {
  if (given.criterion == Criterion::viscosity || given.criterion == Criterion::none) return {0, 0};
  const double refine = given.refine.value_or(
      tolerance > 0 ? std::max(refine_threshold(tolerance), kFractionOfUnresolved * unresolved)
                    : kDefaultRefine);
  return {refine, given.coarsen.value_or(
                      refine / (is_predictive ? kRefinePerCoarsenWithoutBuffers : kRefinePerCoarsen))};
}

Thresholds choose_shock_thresholds(double planned) { return {planned, planned / kRefinePerCoarsenAtShocks}; }

/// What enters through a boundary has no refined zone ahead of it, and its errors stay.
bool is_too_coarse(const LevelReport& level, double refine) {
  return level.worst_leaf > kFarTooCoarse * refine || level.worst_leaf_with_boundary_data > refine;
}

ResolutionDecision review_resolution(const StepReport& report, int depth_limit, double unresolved) {
  const double left_over = report.depth() >= depth_limit ? report.levels.back().spatial : 0;
  return {.unresolved = std::max(left_over, kFading * unresolved), .left_over = left_over};
}

}  // namespace coppice
