#pragma once

#include <vector>

#include "control/budget.hpp"
#include "control/context.hpp"
#include "multilevel/subcycling.hpp"

namespace coppice {

/// What the choice of a step needs to know of the solution.
struct StepInputs {
  int depth = 1;
  double speed = 0;        ///< max|λ| over the solution and the boundary data
  double diffusivity = 0;  ///< the largest diffusivity; set only for local steps
  double velocity = 0;     ///< max|λ| as the length of a vector; set only if viscosity steadies the sweeper
};

/// How a step is solved.
struct Method {
  SweeperKind sweeper = kDefaultSweeper;
  Coupling coupling = kDefaultCoupling;
  bool explicit_at_shock = false;  ///< the explicit sweeps of Plan::explicit_at_shock are in use

  [[nodiscard]] SweeperTraits traits() const { return traits_of(sweeper); }
  friend bool operator==(const Method&, const Method&) = default;
};

/// The method for the next attempt.
[[nodiscard]] Method choose_method(const ControlContext& context);
/// The nodes in time that a level has with this method.
[[nodiscard]] int nodes_with(const Method& method, const ControlContext& context, int level);

/// The errors that a step of this size may make with this method.
[[nodiscard]] ErrorBudget budget_with(const Method& method, const ControlContext& context, double step);

/// All that is decided about one attempt at a step before it begins. A wave that breaks within a local step
/// changes the method only of the next attempt.
struct Decision {
  double end = 0;   ///< the time at which the attempt ends
  double step = 0;  ///< the step of the coarsest level
  StepInputs inputs{};
  Method method{};
  std::vector<int> nodes{};  ///< in time, for each level of the plan
  Subcycling subcycling{};
  ErrorBudget budget{};
};

}  // namespace coppice
