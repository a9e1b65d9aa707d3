#pragma once

#include <vector>

#include "io/report/plot.hpp"
#include "physics/problem.hpp"
#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

// The pictures of a run in two dimensions. Each of the `ranks` draws its own leaves, and the first gets the
// picture.

/// One for each primitive variable.
std::vector<Plot> solution_maps(const Snapshot& snapshot, const Problem& problem, const Ranks& ranks = {});
/// The level of each leaf, with the edges of those that are wide enough.
Plot level_map(const Snapshot& snapshot, const Ranks& ranks = {});
/// The estimates in space of the leaves, and their true error where it is known.
std::vector<Plot> estimate_maps(const Snapshot& snapshot, const Problem& problem, const Ranks& ranks = {});
/// The root mean square of the measured error on each leaf.
Plot measured_error_map(const Snapshot& snapshot, const Problem& problem, const Difference& error,
                        const Ranks& ranks);

}  // namespace coppice
