#pragma once

#include "io/case/parameters.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Gives a problem its domain, and refuses the keys and values that its dimension does not have. Throws
/// InputError and InvalidSettings.
void read_domain(Parameters& p, Problem& problem);

}  // namespace coppice
