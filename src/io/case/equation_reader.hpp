#pragma once

#include <optional>

#include "coppice/coppice.hpp"
#include "io/case/formula_reader.hpp"
#include "physics/formulas/law_formulas.hpp"

namespace coppice {

/// Gives a problem that has its domain the equation, the capacity and the area, and tells `formulas` the
/// variables. Returns the terms of a law that has any. Throws InputError.
std::optional<LawFormulas> read_equation(FormulaReader& formulas, const Equations& further, Problem& problem);

}  // namespace coppice
