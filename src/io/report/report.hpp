#pragma once

#include <string>

#include "io/case/case.hpp"
#include "io/checkpoint/history.hpp"
#include "io/tables/summary.hpp"
#include "runtime/timers.hpp"

namespace coppice {

/// Makes report.html, a single page without scripts or links to other files. The call is collective, and only
/// the first rank gets the complete page.
std::string report_html(const CheckedCase& input, const Job& job, const Snapshot& snapshot,
                        const Outcome& outcome, const History& history, const Timers& timers);

/// Makes view.py, which shows the series in `folder` in ParaView.
std::string paraview_script(const std::filesystem::path& folder, const Problem& problem);

}  // namespace coppice
