#pragma once

#include "io/case/parameters.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Gives a problem its domain, and refuses the keys and values that its dimension does not have. Throws
/// InputError and InvalidSettings.
void read_domain(Parameters& p, Problem& problem);

/// Writes one entry for each axis as a case does: a single entry by itself, and several as a list.
std::string format_by_axis(const std::vector<std::string>& entries);

}  // namespace coppice
