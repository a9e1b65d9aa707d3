#pragma once

// What a run makes of its data before the first step. Both throw Breakdown.

#include <functional>

#include "control/plan.hpp"
#include "estimators/adaptivity.hpp"
#include "space/domain.hpp"

namespace coppice {

/// `end` takes the place of the end time in the settings.
[[nodiscard]] Plan make_plan(const Settings& settings, const Domain& domain, double end);

/// Builds the first hierarchy from the initial data themselves, level by level. `marking` tells how to refine
/// the levels that are there so far.
void build_hierarchy(const Settings& settings, const Plan& plan, const Domain& domain, Hierarchy& hierarchy,
                     Estimates& estimates, const std::function<Marking()>& marking);

}  // namespace coppice
