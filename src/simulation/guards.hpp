#pragma once

// Checks that a step has not gone wrong altogether.

#include "multilevel/hierarchy.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// max|u| over the state of all levels in use.
[[nodiscard]] double max_magnitude(const Hierarchy& hierarchy);

/// Raises a bound on |u| by the boundary data and the sources of a step.
[[nodiscard]] double raise_data_bound(LevelSpan solved, double bound);

/// Throws Breakdown if the result of a step is not finite, or far beyond what the data can cause.
void check_growth(const Problem& problem, LevelSpan solved, double data_bound);

// The next two functions tell whether reactions with this growth rate have made the solution singular at this
// time. Growth at a bounded rate never does.

/// For an accepted step: the steps have followed the growth until the rounding of the time shows.
[[nodiscard]] bool is_singular(double growth, double step, double time);
/// For a step that still breaks down after many halvings: the growth outruns even this step.
[[nodiscard]] bool runs_away(double growth, double step, double time);

/// Throws Breakdown if the last of these iterations still changed a good part of what the whole step did.
void check_convergence(const Level& level, int iterations);

}  // namespace coppice
