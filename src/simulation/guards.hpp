#pragma once

// Checks that a step has not gone wrong altogether.

#include "multilevel/hierarchy.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// max|u| over the state of all levels in use.
[[nodiscard]] double max_magnitude(const Hierarchy& hierarchy);

/// Raises a bound on |u| by the boundary data and the sources of a step.
[[nodiscard]] double raise_data_bound(Solved solved, double bound);

/// Throws Breakdown if the result of that step is not finite, or far beyond what the data can cause.
void check_growth(const Problem& problem, Solved solved, double data_bound);

// Whether reactions that grow at this rate have ended the solution at this time. Growth at a bounded rate
// does not.

/// For a step that stands: it has followed them until the rounding of the time shows.
[[nodiscard]] bool is_singular(double growth, double step, double time);
/// For the last of many halvings of a step that breaks down: they outrun even that.
[[nodiscard]] bool runs_away(double growth, double step, double time);

/// Throws Breakdown if the last of these iterations still changed a good part of what the whole step did.
void check_convergence(const Level& level, int iterations);

}  // namespace coppice
