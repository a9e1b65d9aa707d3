#include "control/recovery_policy.hpp"

#include <cmath>

#include "control/schedule.hpp"

namespace coppice {
namespace {

/// The ceiling rises by this factor in each step. Regaining a halving takes four steps, so a lasting cause of
/// breakdowns wastes one attempt in five.
constexpr double kRecovery = 1.2;
/// A breakdown that twenty halvings have not removed does not come from the size of the step.
constexpr double kHopelessFraction = 1e-6;
/// Once the ceiling is this many times the step that failed, the cause has passed and the ceiling is lifted.
constexpr double kClearance = 2;

}  // namespace

std::optional<Ceiling> lower_ceiling(Ceiling ceiling, double step) {
  const double failed_step = ceiling.step == 0 ? step : ceiling.failed_step;
  if (!(step > kHopelessFraction * failed_step)) return std::nullopt;
  // Only the rounding of the time keeps a step so far above its ceiling, and it will keep the next one there.
  if (ceiling.step > 0 && step >= 2 * ceiling.step) return std::nullopt;
  return Ceiling{step / 2, failed_step};
}

Ceiling raise_ceiling(Ceiling ceiling) {
  const double step = kRecovery * ceiling.step;
  return {step > kClearance * ceiling.failed_step ? 0 : step, ceiling.failed_step};
}

double next_time_under(Ceiling ceiling, double time, double end) {
  if (ceiling.step == 0 || end - time <= ceiling.step) return end;
  return time + (end - time) / std::ceil((end - time) / ceiling.step - kRoundingOfSteps);
}

}  // namespace coppice
