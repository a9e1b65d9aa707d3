#pragma once

#include "io/case/parameters.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Reads the domain into a problem, and refuses the keys and values that do not exist in the domain's
/// dimension. `mesh` is null for a box. Throws InputError and InvalidSettings.
void read_domain(Parameters& p, const GmshMesh* mesh, Problem& problem);

/// Writes one entry for each axis as a case does: a single entry by itself, and several as a list.
std::string format_by_axis(const std::vector<std::string>& entries);

}  // namespace coppice
