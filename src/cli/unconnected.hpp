#pragma once

// These functions run a command without MPI although a launcher such as mpirun has started several processes.

#include <functional>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "ranks/placement.hpp"

namespace coppice {

/// Whether several ranks could work together on this command line. The answer is yes for a command line with
/// an error, so that the ranks can agree on one message.
[[nodiscard]] bool can_use_ranks(const std::vector<std::string>& words);

/// Calls `command` on just one of the launcher's processes that name the same output folder, and returns its
/// status on all those processes. `command` must report its own errors.
ExitStatus execute_once(const Placement& placement, const Arguments& arguments,
                        const std::function<ExitStatus()>& command);

}  // namespace coppice
