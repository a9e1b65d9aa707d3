#pragma once

// What the solver reports, told in the keys of a case.

#include <optional>
#include <string>
#include <vector>

#include "io/case/case.hpp"

namespace coppice {

/// A word for tables.
const char* name_of(Warning warning);

/// A few sentences for each warning of a run.
std::vector<std::string> explain_warnings(const Simulation& simulation);
/// Only the warnings that are certain before the first step.
std::vector<std::string> explain_formula_warnings(const Simulation& simulation);

/// The key whose formula is wrong, if the cause of a breakdown tells.
std::optional<const char*> key_behind(Breakdown::Cause cause);
/// When and where the solution failed, and what to try.
std::string explain_failure(const SolutionFailure& failure, const CheckedCase& input);

}  // namespace coppice
