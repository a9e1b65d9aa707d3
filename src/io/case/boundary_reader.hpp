#pragma once

#include <string>
#include <vector>

#include "io/case/data_checks.hpp"

namespace coppice {

/// Reads the boundary conditions into a problem, which must already have its equation. `law` is null unless
/// the equation is given by formulas, and `mesh` is null for a box. The periodic faces of a mesh are joined.
/// Adds to `notes` if a given condition has no effect. Throws InputError.
void read_boundaries(FormulaReader& formulas, const DataChecks& checks, const LawFormulas* law,
                     GmshMesh* mesh, Problem& problem, std::vector<std::string>& notes);

}  // namespace coppice
