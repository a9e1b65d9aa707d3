#pragma once

#include <string>

#include "io/case/case.hpp"
#include "io/checkpoint/history.hpp"
#include "io/tables/summary.hpp"
#include "runtime/timers.hpp"

namespace coppice {

/// report.html: one page without scripts or links to other files. Collective, and whole on the first rank.
std::string report_html(const CheckedCase& input, const Job& job, const Snapshot& snapshot,
                        const Outcome& outcome, const History& history, const Timers& timers);

/// view.py, which shows the series in `folder` in ParaView.
std::string paraview_script(const std::filesystem::path& folder, const Problem& problem);

}  // namespace coppice
