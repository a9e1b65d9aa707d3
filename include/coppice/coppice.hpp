#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace coppice {

class Equation;

/// The numbers of a case by name: its `problem.constants`, and `viscosity`.
using Constants = std::map<std::string, double>;

/// Makes an equation, with make_equation() from <coppice/equation.hpp>, for the numbers of a case.
/// A std::invalid_argument that it throws is shown to the user as bad input.
using EquationFactory = std::function<std::shared_ptr<const Equation>(const Constants&)>;

/// Further choices for `problem.equation`, by their names in lower case.
using Equations = std::map<std::string, EquationFactory>;

/// Does all that the `coppice` program does, with further equations. Returns the exit status.
int run_command_line(int argc, const char* const* argv, const Equations& equations = {});

/// The version of the library, as "major.minor.patch".
const char* version();

}  // namespace coppice
