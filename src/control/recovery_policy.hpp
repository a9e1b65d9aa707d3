#pragma once

// How steps shrink after a breakdown, and grow back.

#include <optional>

namespace coppice {

struct Ceiling {
  double step = 0;         ///< to stay under; 0 if there is none
  double failed_step = 0;  ///< the step whose breakdown first set it
};

/// The ceiling after a step has broken down, or nothing if shorter steps will not help.
[[nodiscard]] std::optional<Ceiling> lower_ceiling(Ceiling ceiling, double step);
/// The ceiling after a step has stood at its first attempt.
[[nodiscard]] Ceiling raise_ceiling(Ceiling ceiling);

/// Whether a level halves a step of its own once more, before the coarser levels are troubled.
[[nodiscard]] bool halves_again(int halvings);

/// The end of the first of the fewest equal steps from `time` to `end` that stay under a ceiling.
[[nodiscard]] double next_time_under(Ceiling ceiling, double time, double end);

}  // namespace coppice
