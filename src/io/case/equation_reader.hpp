#pragma once

#include <optional>

#include "coppice/coppice.hpp"
#include "io/case/formula_reader.hpp"
#include "physics/formulas/law_formulas.hpp"

namespace coppice {

/// Reads the equation, the capacity and the area into a problem, which must already have its domain, and
/// declares the variables to `formulas`. Returns the formulas of the law, unless the law exists only in C++.
/// Throws InputError.
std::optional<LawFormulas> read_equation(FormulaReader& formulas, const Equations& further, Problem& problem);

}  // namespace coppice
