#pragma once

// These functions turn the warnings and failures of the solver into sentences that name the keys of a case.

#include <optional>
#include <string>
#include <vector>

#include "io/case/case.hpp"

namespace coppice {

/// Names a warning in one word, for the table of a study.
const char* name_of(Warning warning);

/// Explains each warning of a run in a few sentences.
std::vector<std::string> explain_warnings(const Simulation& simulation);
/// Explains only the warnings that are already certain before the first step.
std::vector<std::string> explain_formula_warnings(const Simulation& simulation);
/// Says how the memory has limited the mesh so far, if it has.
std::vector<std::string> explain_memory_limit(const Simulation& simulation);

/// Returns the key whose formula is wrong, if the cause of a breakdown identifies that key.
std::optional<const char*> key_behind(Breakdown::Cause cause);
/// Says when and where the solution failed, and what the user can try.
std::string explain_failure(const SolutionFailure& failure, const CheckedCase& input);

}  // namespace coppice
