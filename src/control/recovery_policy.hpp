#pragma once

// How steps shrink after a breakdown, and grow back.

#include <optional>

namespace coppice {

/// How often a level halves a local step that breaks down, before its parent repeats a step. A breakdown that
/// an eighth of the step does not mend comes from the parent, or does not depend on the step.
inline constexpr int kMaxOwnHalvings = 3;

/// An upper bound on the step after a breakdown.
struct Ceiling {
  double step = 0;         ///< the step to stay under; 0 if there is no ceiling
  double failed_step = 0;  ///< the step whose breakdown first set the ceiling
};

/// The ceiling after a step has broken down, or nothing if shorter steps will not help.
[[nodiscard]] std::optional<Ceiling> lower_ceiling(Ceiling ceiling, double step);
/// The ceiling after a step has been accepted at its first attempt.
[[nodiscard]] Ceiling raise_ceiling(Ceiling ceiling);

/// The end of the first of the fewest equal steps from `time` to `end` that stay under a ceiling.
[[nodiscard]] double next_time_under(Ceiling ceiling, double time, double end);

}  // namespace coppice
