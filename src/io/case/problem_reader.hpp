#pragma once

#include "io/case/parameters.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Makes the equation, compiles the formulas, and samples them for values that are not finite or not
/// physical. Throws InputError and InvalidSettings.
Problem read_problem(const Parameters& parameters, const Constants& constants,
                     const Equations& further_equations);

}  // namespace coppice
