#pragma once

// Which explicit rule is the fastest, and whether it beats implicit steps. Work is counted in right-hand
// sides.

#include <optional>
#include <span>

#include "time/explicit_rule.hpp"

namespace coppice {

/// The fastest rates on one level, as space/spectrum.hpp bounds them.
struct ExplicitRates {
  double convective = 0;
  double total = 0;  ///< with those of diffusion and reactions
};

/// What the last explicit step has shown of the errors in time.
struct ExplicitAccuracy {
  double step = 0;  ///< the step at which its rule would just meet the budget; 0 if there was no such step
  double frequency = 0;  ///< ω, the rate at which the solution turns
};

/// The longest step that is stable, with a margin.
[[nodiscard]] double stable_step(const ExplicitRule& rule, ExplicitRates rates);

struct RuleInputs {
  ExplicitRates rates;
  const ExplicitRule* last = nullptr;  ///< the rule of the last step
  ExplicitAccuracy accuracy{};
  bool at_shock = false;

  // What the settings give.
  std::optional<int> nodes{};
  std::optional<int> sweeps{};
};

struct RuleChoice {
  const ExplicitRule* rule = nullptr;
  double accurate_step = 0;  ///< ExplicitAccuracy::step for this rule
  double work = 0;           ///< for each unit of time
};

[[nodiscard]] RuleChoice choose_rule(const RuleInputs& inputs);

/// The number of explicit steps to take on one mesh. In each of them, waves cross this fraction of the finest
/// elements, and the solution turns by this angle.
[[nodiscard]] int substeps_for(double crossed, double angle, bool has_buffer);

/// The elements of one level, on all ranks.
struct LevelCount {
  double active = 0;
  double leaves = 0;
};

/// Whether explicit steps that double from level to level are faster than equal steps on the leaves.
/// `shortening` is that of StepInputs.
[[nodiscard]] bool local_steps_pay(std::span<const LevelCount> levels, int stages, bool at_shock, bool in_use,
                                   double shortening = 1);

/// An implicit step without a direct solver.
struct ImplicitStep {
  int nodes = 0;
  int iterations = 2;  ///< the fewest by which convergence can be judged, unless more are known
  bool takes_cycles = false;
};

[[nodiscard]] double work_of(const ImplicitStep& step);

}  // namespace coppice
