#include "control/schedule.hpp"

#include <cmath>

namespace coppice {

double next_fixed_time(const TimeSettings& settings, double time) {
  const double size =
      settings.step ? *settings.step : settings.end / static_cast<double>(settings.steps.value_or(1));
  const double next = (std::floor(time / size + kRoundingOfSteps) + 1) * size;
  if (std::abs(settings.end - next) <= kRoundingOfSteps * size) return settings.end;
  return settings.end - next < size / 2 ? next_time_towards(settings.end, time, size) : next;
}

double next_time_towards(double target, double time, double size) {
  const double remaining = target - time;
  if (remaining <= size * (1 + kRoundingOfSteps)) return target;
  return time + (remaining < 2 * size ? remaining / 2 : size);
}

}  // namespace coppice
