#include "control/budget.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// The bounds on the fraction of the tolerance that one step gets. The minimum lets the few tiny steps at a
/// jump in the data be accepted. The maximum leaves room for other errors, however fast diffusion damps.
constexpr double kMinFraction = 1e-5;
constexpr double kMaxFraction = 0.2;
/// No step can be more accurate than this fraction of the solution's norm: about ten roundings.
constexpr double kMinRelativeBudget = 2e-15;
/// An iteration error below this fraction of the spatial error no longer shows in the result.
constexpr double kUnseenFraction = 0.03;
/// Only the last step's error in the stiff modes stays, so it may take this fraction of the whole tolerance.
constexpr double kLastStepFraction = 0.3;

/// Short waves decay about ten times as fast as the solution: they have at least three times its wave number
/// k, and the rate goes with k².
constexpr double kDampingOfShortWaves = 10;
/// A wave that would magnify errors more is so close to breaking that its narrow front holds little of the
/// error.
constexpr double kMaxMagnification = 4;

/// A wave surely breaks above this steepening, which is measured on the nodes only to about a fifth.
constexpr double kSurelyBreaks = 1.2;

}  // namespace

/// An error rides on its characteristic, so it narrows by 1 - steepening and keeps its integral.
double magnification(double steepening) {
  return steepening < kSurelyBreaks ? 1 / std::sqrt(std::max(1 - steepening, std::pow(kMaxMagnification, -2)))
                                    : 1;
}

ErrorBudget budget_for(double step, double end, double tolerance, double norm, SweeperKind sweeper,
                       const ControlState& state) {
  const bool linearized = traits_of(sweeper).takes_jacobian;
  // The error in time need not be smaller than the error in space can be. But what a shock leaves unresolved
  // stays in the shock region, and so does not loosen the budget.
  const double reachable = state.at_shock ? tolerance : std::max(tolerance, state.unresolved);
  // A boundary that drives the solution renews the stiff errors of SI(1) as fast as diffusion removes them.
  // These errors fall so slowly that the estimates do not exceed them, so SI(1) gets no leeway there.
  const double aim =
      reachable / (traits_of(sweeper).damps_stiff_errors ? 1 : std::lerp(1.0, kLeeway, state.driven));
  const double fraction = std::clamp(step * (1 / end + state.damping), kMinFraction, kMaxFraction);
  const double budget = std::max(aim * fraction, kMinRelativeBudget * norm);
  // Linearised sweeps converge slowly on waves that are short, but too long for the next step to damp. Their
  // errors add up as squares until diffusion removes them.
  const double of_short_waves = std::min(step * (1 / end + kDampingOfShortWaves * state.damping), 1.0);
  const double part = linearized ? std::sqrt(of_short_waves) : 1;
  return {budget, std::max(budget, part * kUnseenFraction * state.space_error),
          std::max(budget, part * kLastStepFraction * aim)};
}

}  // namespace coppice
