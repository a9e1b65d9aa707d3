#pragma once

#include <string>

#include "io/input/case.hpp"
#include "io/output/history.hpp"
#include "io/output/tables.hpp"
#include "io/output/timers.hpp"

namespace coppice {

/// report.html: one page without scripts or links to other files.
std::string report_html(const Case& input, const Simulation& simulation, const Snapshot& snapshot,
                        const Outcome& outcome, const History& history, const Timers& timers);

/// view.py, which shows the series in `folder` in ParaView.
std::string paraview_script(const std::filesystem::path& folder, const Equation& equation);

}  // namespace coppice
