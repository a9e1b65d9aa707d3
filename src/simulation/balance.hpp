#pragma once

#include "multilevel/stepper.hpp"
#include "results/records.hpp"
#include "space/domain.hpp"

namespace coppice {

/// Starts the totals, their scales and the minima from the state of the hierarchy.
void open_balance(const Equation& equation, const Domain& domain, const Hierarchy& hierarchy,
                  Statistics& statistics);

/// Adds the step that has just been accepted, and is now the state of the solved meshes.
void add_to_balance(const Equation& equation, const Stepper& stepper, Statistics& statistics);

}  // namespace coppice
