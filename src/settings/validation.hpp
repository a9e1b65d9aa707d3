#pragma once

#include "settings/setting.hpp"
#include "settings/settings.hpp"

namespace coppice {

// Both functions throw InvalidSettings.

/// Checks every setting, how they go together, and that the run can start within the memory that there is.
/// The values of the problem's functions are checked where they are used.
void validate(const Settings& settings);

/// The part of validate() that must pass before a function is evaluated on the domain.
void validate_domain(const Problem& problem);

}  // namespace coppice
