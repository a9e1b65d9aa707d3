#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "physics/problem.hpp"

namespace coppice {

/// Makes the final solution of the run in `folder` the initial state of a problem, which must already have
/// its equation and its domain. Passes the numbers that are read to `note`, so that the caller can take their
/// checksum. Throws BadValue.
void start_from(const std::filesystem::path& folder, Problem& problem,
                const std::function<void(std::span<const double>)>& note);

}  // namespace coppice
