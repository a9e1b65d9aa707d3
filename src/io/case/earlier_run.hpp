#pragma once

#include <filesystem>
#include <vector>

#include "physics/problem.hpp"

namespace coppice {

/// Gives a problem that has its equation and its domain the end of the run in a folder as its initial state.
/// Returns the numbers that it has read. Throws BadValue.
std::vector<double> start_from(const std::filesystem::path& folder, Problem& problem);

}  // namespace coppice
