#pragma once

// Whether a step is accurate enough in time, and how long the next attempt is.

namespace coppice {

struct TemporalReport {
  double step = 0;
  double end = 0;     ///< of the run
  double stable = 0;  ///< the longest stable step
  int nodes = 0;      ///< of the finest level in use

  // Errors in time, over the step's budget.
  double truncation = 0;
  double truncation_without_remedy = 0;  ///< the part that more nodes cannot lower
  double iteration_excess = 0;

  int iterations = 0;
  int usual_iterations = 0;
  bool iterations_are_given = false;
};

struct StepDecision {
  bool missed = false;  ///< its budget
  bool repeat = false;  ///< it has missed, and a shorter step may do better
  double next = 0;
};

[[nodiscard]] StepDecision review_step(const TemporalReport& report);

}  // namespace coppice
