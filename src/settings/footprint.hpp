#pragma once

#include "settings/settings.hpp"

namespace coppice {

/// About the bytes that a run needs at its start. Cheap for any settings.
[[nodiscard]] double estimate_memory(const Settings& settings);

}  // namespace coppice
