#pragma once

// Commands under a launcher that run without MPI.

#include <functional>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "ranks/placement.hpp"

namespace coppice {

/// Whether several ranks could share the work of these words of a command line. Words with an error count as
/// work to share, so that the ranks can agree on one message.
[[nodiscard]] bool can_share(const std::vector<std::string>& words);

/// Calls `command` on just one of the launcher's processes that name the output folder of these arguments,
/// and returns its status on all of them. `command` must report its own errors.
ExitStatus execute_once(const Placement& placement, const Arguments& arguments,
                        const std::function<ExitStatus()>& command);

}  // namespace coppice
