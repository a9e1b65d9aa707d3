#pragma once

#include "settings/settings.hpp"

namespace coppice {

/// An estimate of the bytes that a run needs at its start. It is cheap to compute for any settings.
[[nodiscard]] double estimate_memory(const Settings& settings);
/// Whether a tolerance may choose linearised sweeps, whose factors take several times the memory of SI(1).
[[nodiscard]] bool affords_linearized(const Settings& settings);

}  // namespace coppice
