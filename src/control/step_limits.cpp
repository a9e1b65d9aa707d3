#include "control/step_limits.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// So many steps cost next to nothing, and keep one estimate that happens to vanish from deciding a run.
constexpr double kMinSteps = 8;
/// The shock viscosity is placed from the start of a step, so a shock should cross less than a node spacing.
constexpr double kShockCfl = 0.8;
/// In the first step, waves cross at most kFirstCrossing of an element, and the step is at most
/// kFirstFraction of the longest. A first step that is too short costs a few steps of growth, and one that is
/// too long costs several repeats.
constexpr double kFirstCrossing = 0.2;
constexpr double kFirstFraction = 0.1;
/// The error of a step goes with a power of about 3 M of the slope. So within a step the slope may grow by
/// this fraction over M, and the error then grows about threefold, which the weight of the estimate covers.
constexpr double kSteepeningOfStep = 0.4;
/// Measured on SI(1): unresolved modes grow once λ Δt (P + 1)² / h exceeds about 3 M, unless Δt λ² / ν is
/// small.
constexpr double kConvectiveLimit = 2.5;
constexpr double kViscousLimit = 4;
/// The sweeps of imex_lu converge until Δt λ² / ν is about 0.7 M.
constexpr double kViscousLimitPerNode = 0.6;
/// With explicit convection, sweeps are stable until λ Δt (P + 1)² / h is about 1.8 M. The rest is room for
/// waves that speed up.
constexpr double kImexLimit = 1.6;
/// Beyond this many nodes, the stable step of IMEX sweeps hardly grows.
constexpr int kMaxGainingNodes = 6;

}  // namespace

double longest_step(double end) { return end / kMinSteps; }

double cfl_step(double cfl, Spacing spacing, double speed) {
  return cfl * spacing.width / ((spacing.degree + 1) * speed);
}

double shock_step(Spacing finest, double speed) { return cfl_step(kShockCfl, finest, speed); }

double imex_step(Spacing spacing, double speed) {
  return stable_step(spacing, kImexNodes, speed, 0, {.is_imex = true});
}

double steepening_step(double compression, int nodes) { return kSteepeningOfStep / (nodes * compression); }

double first_step(Spacing finest, double speed, double end) {
  return std::min(kFirstCrossing * finest.width / speed, kFirstFraction * longest_step(end));
}

double stable_step(Spacing spacing, int nodes, double speed, double viscosity, const SweeperTraits& sweeper) {
  if (!(speed > 0)) return HUGE_VAL;
  const int points = spacing.degree + 1;
  const double convective =
      sweeper.is_imex ? kImexLimit * std::min(nodes, kMaxGainingNodes) : kConvectiveLimit * nodes;
  const double viscous = sweeper.is_stabilized_by_viscosity ? kViscousLimitPerNode * nodes : kViscousLimit;
  return (convective * spacing.width / (points * points) + viscous * viscosity / speed) / speed;
}

}  // namespace coppice
