#pragma once

#include "settings/settings.hpp"

namespace coppice {

/// This fraction of a step counts as rounding. It covers the rounding error of the time after kMaxSteps
/// steps.
inline constexpr double kRoundingOfSteps = 1e-6;

/// The end of the next step from `time` when steps have the fixed size of the settings. Steps end on
/// multiples of that size, so that rounding errors do not add up and a resumed run finds the same steps.
[[nodiscard]] double next_fixed_time(const TimeSettings& settings, double time);

/// The end of a step of about `size` from `time`. It lands on `target` exactly, and splits what is left
/// equally between two steps rather than leave a sliver.
[[nodiscard]] double next_time_towards(double target, double time, double size);

}  // namespace coppice
