#pragma once

// The only file that picks the classes for a run's dimension and method.

#include <memory>

#include "control/decision.hpp"
#include "multilevel/local_stepper.hpp"
#include "space/domain.hpp"

namespace coppice {

/// Returns a space that has only its coarsest level so far. The problem must outlive it.
std::unique_ptr<Space> make_space(const Domain& domain, const LevelShape& base, const SpaceOptions& options,
                                  const TransferOptions& transfer = {});

std::unique_ptr<Stepper> make_stepper(const MethodSettings& settings, const Method& method,
                                      Hierarchy& hierarchy, SubcyclingControl& control, Timers* timers);

}  // namespace coppice
