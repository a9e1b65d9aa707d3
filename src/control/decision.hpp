#pragma once

#include <vector>

#include "control/budget.hpp"
#include "control/context.hpp"
#include "multilevel/subcycling.hpp"
#include "space/spectrum.hpp"
#include "time/explicit_rule.hpp"

namespace coppice {

/// What the choice of a step needs to know of the solution.
struct StepInputs {
  int depth = 1;
  double speed = 0;        ///< max|λ| over the solution and the boundary data
  double diffusivity = 0;  ///< the largest diffusivity; set only for local steps and explicit ones
  double velocity = 0;     ///< max|λ| as the length of a vector; set only if viscosity steadies the sweeper
  SoundSpeeds sound{};     ///< the part that sound has in `speed`; set only for explicit steps
  bool affords_implicit = true;  ///< the fields of implicit steps would fit into the memory
  /// Local steps of the finest level would be this many times shorter than steps of the leaves. That happens
  /// on a mesh whose narrow blocks are not refined.
  double shortening = 1;
};

/// How a step is solved.
struct Method {
  SweeperKind sweeper = kDefaultSweeper;
  Coupling coupling = kDefaultCoupling;
  bool imex_at_shock = false;          ///< the sweeps of Plan::imex_at_shock are in use
  const ExplicitRule* rule = nullptr;  ///< set if the sweeper is explicit in all terms

  [[nodiscard]] SweeperTraits traits() const { return traits_of(sweeper); }
  friend bool operator==(const Method&, const Method&) = default;
};

/// The method for the next attempt.
[[nodiscard]] Method choose_method(const ControlContext& context);
/// The method for the next attempt, if that is not explicit.
[[nodiscard]] Method implicit_method(const ControlContext& context);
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
  int substeps = 1;  ///< the explicit steps on the leaves that make up the attempt
  ErrorBudget budget{};

  /// The step that the finest level in use takes.
  [[nodiscard]] double finest_step() const { return step * subcycling.fraction(inputs.depth - 1) / substeps; }
};

}  // namespace coppice
