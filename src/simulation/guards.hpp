#pragma once

// Checks that a step has not gone wrong altogether.

#include "multilevel/hierarchy.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// max|u| over the state of all levels in use.
[[nodiscard]] double greatest_magnitude(const Hierarchy& hierarchy);

/// Raises a bound on |u| by the boundary data and the sources of a step.
[[nodiscard]] double raise_data_bound(Solved solved, double bound);

/// Throws Breakdown if the result of that step is not finite, or far beyond what the data can cause.
void check_growth(const Problem& problem, Solved solved, double data_bound);

/// Throws Breakdown if the last iteration of that step still changed a good part of what the whole step did.
void check_convergence(const Level& level);

}  // namespace coppice
