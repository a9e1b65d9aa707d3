#pragma once

#include <string>
#include <vector>

#include "coppice/coppice.hpp"
#include "io/case/parameters.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Makes the equation, compiles the formulas, and samples them for values that are not finite or not
/// physical. Adds to `notes` what has no effect. Throws InputError and InvalidSettings.
Problem read_problem(Parameters& parameters, const Vocabulary& vocabulary, const Equations& further_equations,
                     std::vector<std::string>& notes);

}  // namespace coppice
