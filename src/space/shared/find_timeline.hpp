#pragma once

#include "space/shared/initial_state.hpp"
#include "space/timeline.hpp"

namespace coppice {

/// Passes over data that are not finite or not physical: the run goes on until it meets them.
[[nodiscard]] Timeline find_timeline(const InitialState& state, double end);

}  // namespace coppice
