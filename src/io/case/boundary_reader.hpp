#pragma once

#include <string>
#include <vector>

#include "io/case/data_checks.hpp"

namespace coppice {

/// Gives a problem that has its equation all its boundaries. `law` is null unless the equation has formulas.
/// Adds to `notes` if a given kind has no effect. Throws InputError.
void read_boundaries(FormulaReader& formulas, const DataChecks& checks, const LawFormulas* law,
                     Problem& problem, std::vector<std::string>& notes);

}  // namespace coppice
