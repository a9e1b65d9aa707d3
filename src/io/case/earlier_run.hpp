#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "physics/problem.hpp"

namespace coppice {

/// Gives a problem that has its equation and its domain the end of the run in a folder as its initial state.
/// Shows the numbers that it reads to `note`. Throws BadValue.
void start_from(const std::filesystem::path& folder, Problem& problem,
                const std::function<void(std::span<const double>)>& note);

}  // namespace coppice
