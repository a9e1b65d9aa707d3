#pragma once

#include "multilevel/hierarchy.hpp"
#include "multilevel/stepper.hpp"
#include "results/records.hpp"

namespace coppice {

/// Starts the totals, their scales and the minima from the state of the hierarchy.
void open_balance(const Hierarchy& hierarchy, const PointState& scales, Statistics& statistics);

/// Adds the step that the hierarchy has just accepted.
void add_to_balance(const Hierarchy& hierarchy, const Stepper& stepper, Statistics& statistics);

}  // namespace coppice
