#pragma once

// Whether a step is accurate enough in time, and how long the next attempt is.

namespace coppice {

struct TemporalReport {
  double step = 0;
  double end = 0;     ///< the end time of the run
  double stable = 0;  ///< the longest stable step
  int order = 0;      ///< the power of the step that its error over its budget goes with

  // Errors in time, over the step's budget.
  double truncation = 0;
  double truncation_without_remedy = 0;  ///< the part that more nodes cannot lower
  double stiff_error = 0;                ///< the error of the stiff modes, over ErrorBudget::needed
  double iteration_excess = 0;

  bool iterates = true;  ///< false for a fixed number of explicit sweeps
  int iterations = 0;
  int usual_iterations = 0;
  bool iterations_are_given = false;

  bool linearized = false;         ///< then the truncation is a sharp estimate, and no wave bounds the step
  bool stalls_abruptly = false;    ///< the sweeps converge fast up to some step, and not at all beyond it
  bool can_reuse_factors = false;  ///< a next step of the same size could reuse the factorisation
  int rejections = 0;              ///< the rejected attempts at this step so far
  int caution = 0;                 ///< as in the last StepDecision
  double forgone = 0;              ///< the growth that steps have forgone to reuse their factorisation
};

struct StepDecision {
  bool missed = false;  ///< the step has missed its budget
  bool repeat = false;  ///< the step has missed its budget, and a shorter step may do better
  double next = 0;
  int caution = 0;     ///< the number of steps until linearised steps may grow freely again
  double forgone = 0;  ///< the growth that steps have forgone to reuse their factorisation
};

/// The factor on a step with this error over its budget, after which it meets the budget with room to spare.
[[nodiscard]] double factor_for_error(double error, int order);

[[nodiscard]] StepDecision review_step(const TemporalReport& report);

}  // namespace coppice
