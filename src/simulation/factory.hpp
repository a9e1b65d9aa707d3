#pragma once

// The only file that picks the classes for a run's dimension and method.

#include <memory>

#include "control/decision.hpp"
#include "multilevel/local_stepper.hpp"
#include "space/domain.hpp"

namespace coppice {

/// The problem must outlive its domain. Throws Breakdown.
std::unique_ptr<Domain> make_domain(const Problem& problem);

std::unique_ptr<Stepper> make_stepper(const MethodSettings& settings, const Method& method,
                                      Hierarchy& hierarchy, SubcyclingControl& control, Timers* timers);

}  // namespace coppice
