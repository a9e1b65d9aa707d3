#pragma once

#include <memory>

#include "control/controller.hpp"
#include "estimators/adaptivity.hpp"
#include "estimators/shock_tracker.hpp"
#include "runtime/timers.hpp"
#include "simulation/memory_guard.hpp"
#include "simulation/reporter.hpp"
#include "simulation/saved_state.hpp"
#include "space/domain.hpp"

namespace coppice {

/// The parts of a run. They refer to each other, so they never move.
struct Parts {
  /// The hierarchy has its coarsest level alone, and no solution yet.
  Parts(Settings given, const SavedState* saved, Timers* timers);
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;
  ~Parts() = default;

  /// The marking for a step of the coarsest level in which the fastest wave covers this distance.
  [[nodiscard]] Marking marking(double distance, const Subcycling& subcycling) const;
  /// Adds the waves that break on these levels to the shock region, and tells the controller.
  void find_breaking(LevelSpan levels);
  /// Is the Adaptivity::AffordableDepth of the run. The controller keeps to a lower depth from then on.
  int affordable_depth(std::span<const double> active);

  const Settings settings;
  Timers* timers;
  double time = 0;  ///< at the end of the last accepted step
  Domain domain;
  Timeline timeline;  ///< empty without a tolerance
  Plan plan;
  std::unique_ptr<Space> space;
  Controller controller;
  MemoryGuard memory{settings, plan};
  Hierarchy hierarchy;
  Estimates estimates;
  Adaptivity adaptivity;
  ShockTracker shocks;
  ReactionMonitor reactions;
  Reporter reporter;
};

}  // namespace coppice
