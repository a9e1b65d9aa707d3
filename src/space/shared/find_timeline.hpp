#pragma once

#include "space/shared/initial_state.hpp"
#include "space/timeline.hpp"

namespace coppice {

/// Searches the formulas of the data for switches, pulses and jumps up to the time `end`. Data that are not
/// finite or not physical are ignored here: the run goes on until it meets them.
[[nodiscard]] Timeline find_timeline(const InitialState& state, double end);

}  // namespace coppice
