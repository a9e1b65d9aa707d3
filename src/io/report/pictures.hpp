#pragma once

// The charts of a run.

#include <vector>

#include "io/checkpoint/history.hpp"
#include "io/report/plot.hpp"

namespace coppice {

/// One chart for each primitive variable, with the exact solution where it is known.
std::vector<Plot> solution_plots(const Snapshot& snapshot, const Problem& problem);
/// All elements, a row to a level, coloured by state.
Plot hierarchy_plot(const Snapshot& snapshot);
/// The estimates of the leaves, with their true error where it is known.
Plot estimate_plot(const Snapshot& snapshot, const Problem& problem);

/// The finest level in the x-t plane.
Plot level_diagram(const History& history);
/// The size, cycles, active elements and estimates of the steps.
std::vector<Plot> step_plots(const History& history);
Plot balance_plot(const History& history, const Equation& equation);

}  // namespace coppice
