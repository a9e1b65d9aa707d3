#pragma once

// From the solver's fields to a saved state, and back.

#include "control/plan.hpp"
#include "estimators/estimates.hpp"
#include "simulation/saved_state.hpp"

namespace coppice {

[[nodiscard]] std::vector<SavedLevel> save_levels(const Hierarchy& hierarchy, Estimates& estimates);
[[nodiscard]] SavedLinearization save_linearization(const Hierarchy& hierarchy);

// The functions below throw InvalidState on all ranks.

[[nodiscard]] LevelShape saved_base(const SavedState& saved, const Problem& problem, const Ranks& ranks);
/// Checks all of a saved state but its levels.
void check_records(const SavedState& saved, const Plan& plan, const Equation& equation);
/// Fills a hierarchy that has its coarsest level alone.
void restore_levels(const std::vector<SavedLevel>& saved, const Plan& plan, Hierarchy& hierarchy,
                    Estimates& estimates);
/// Follows restore_levels().
void restore_linearization(const SavedLinearization& saved, const Plan& plan, Hierarchy& hierarchy);

}  // namespace coppice
