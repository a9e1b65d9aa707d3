#pragma once

#include <functional>

#include "control/decision.hpp"
#include "control/iteration_policy.hpp"

namespace coppice {

/// Steers the solves within one attempt at a step: how each starts, which of its cycles are light, and when
/// it stops.
class IterationControl {
 public:
  /// How one solve was meant to iterate, and how it did.
  struct Solve {
    Iterations iterations{};
    IterationMonitor monitor{};
  };

  /// The context and the decision must outlive this object.
  IterationControl(const ControlContext& context, const Decision& decision)
      : context_(context), decision_(decision) {}

  /// Forgets the solves of the last attempt.
  void begin_attempt() { worst_ = {}; }
  /// Begins a solve on this many meshes, from the level `bottom` on, and returns how it gets its first
  /// values.
  [[nodiscard]] Start begin_solve(int bottom, int meshes, double step);
  /// `change` measures what the last iteration changed at the end of the step. It is called only if that
  /// matters.
  [[nodiscard]] bool keep_iterating(int done, const std::function<double()>& change);
  [[nodiscard]] Cycle cycle(int done) const {
    return done < current_.iterations.light ? Cycle::light : Cycle::full;
  }
  /// Whether this many iterations are enough to judge convergence by the last change.
  [[nodiscard]] bool can_judge(int iterations) const;
  /// Whether the iteration of a local step diverges so badly that it counts as a breakdown.
  [[nodiscard]] bool diverges() const;
  /// The solve of this attempt whose iteration has left the largest error for its budget.
  [[nodiscard]] const Solve& worst() const { return worst_; }

 private:
  const ControlContext& context_;
  const Decision& decision_;
  Solve current_;
  Solve worst_;
};

}  // namespace coppice
