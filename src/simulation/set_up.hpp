#pragma once

// What a run makes of its data before the first step. These functions throw Breakdown.

#include <functional>

#include "control/plan.hpp"
#include "estimators/adaptivity.hpp"
#include "simulation/saved_state.hpp"
#include "space/domain.hpp"

namespace coppice {

/// A run that goes on from a saved state gets the plan that it began with.
[[nodiscard]] Plan make_plan(const Settings& settings, const Domain& domain, const Timeline& timeline,
                             const SavedState* saved);

/// How far the errors in space travel if the fastest wave has this speed. Without a tolerance their transport
/// is ignored.
[[nodiscard]] ErrorTransport error_transport_at(double speed, const Settings& settings, const Domain& domain);

/// Builds the first hierarchy from the initial data themselves, level by level. `marking` tells how to refine
/// the levels that are there so far.
void build_hierarchy(const Settings& settings, const Plan& plan, const Domain& domain, Hierarchy& hierarchy,
                     Estimates& estimates, Adaptivity& adaptivity, const std::function<Marking()>& marking);

}  // namespace coppice
