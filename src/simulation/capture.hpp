#pragma once

// From the solver's fields to plain numbers, and back.

#include <functional>

#include "control/plan.hpp"
#include "estimators/estimates.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// One element of a field, without nodes in time and estimates.
[[nodiscard]] ElementSnapshot capture_element(const Grid& grid, const Field& u, int slot);

/// `solution(level, field)` writes the solution of a level. The snapshot is limited so that positive
/// variables are positive wherever it may be drawn, not only where the solver looks.
[[nodiscard]] Snapshot capture(const Hierarchy& hierarchy, Estimates& estimates, double time,
                               const std::function<void(int, Field&)>& solution);

[[nodiscard]] std::vector<SavedLevel> save_levels(const Hierarchy& hierarchy, Estimates& estimates);

/// Fills a hierarchy that has its coarsest level alone. Throws InvalidState.
void restore_levels(const std::vector<SavedLevel>& saved, const Plan& plan, Hierarchy& hierarchy,
                    Estimates& estimates);

}  // namespace coppice
