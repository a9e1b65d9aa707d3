#pragma once

// The charts of the history of a run. pictures.cpp also has the curves that snapshot_plots.hpp declares.

#include <vector>

#include "io/checkpoint/history.hpp"
#include "io/report/plot.hpp"

namespace coppice {

/// Draws the size, the cycles, the active elements and the error estimates of the steps over time.
std::vector<Plot> step_plots(const History& history);
/// Draws the relative conservation error of each conserved variable over time.
Plot balance_plot(const History& history, const Equation& equation);

}  // namespace coppice
