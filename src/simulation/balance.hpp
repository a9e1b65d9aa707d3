#pragma once

#include <array>

#include "multilevel/stepper.hpp"
#include "results/records.hpp"
#include "settings/settings.hpp"
#include "space/domain.hpp"

namespace coppice {

/// Starts the totals, their scales and the minima from the state of the hierarchy.
void open_balance(const Equation& equation, const Domain& domain, const Hierarchy& hierarchy,
                  Statistics& statistics);

/// The inflow, the production and the minima on this rank within one attempt at a step.
struct ConservationBudget {
  ConservationBudget() { minima.fill(HUGE_VAL); }

  PointState inflow{};
  PointState produced{};
  PointState minima{};                           ///< as in Statistics
  std::array<std::int64_t, kMaxLevels> steps{};  ///< the number of steps of each level

  /// Adds a step that has become the state of the solved meshes.
  void add(const Equation& equation, LevelSpan solved, const Stepper& stepper);
  /// Adds only the inflow and the production of the step that the slabs hold.
  void add_fluxes(LevelSpan solved, const Stepper& stepper);
};

/// Adds an attempt that has been accepted, and is now the state of the solved meshes.
void add_to_balance(const Problem& problem, ConservationBudget conservation, LevelSpan solved,
                    Statistics& statistics);

}  // namespace coppice
