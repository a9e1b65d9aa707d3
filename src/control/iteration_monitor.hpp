#pragma once

#include "control/budget.hpp"

namespace coppice {

/// Judges an iteration by the changes that it makes.
///
/// The iteration error has two parts. The error of the resolved modes falls fast, but adds up over the steps,
/// so it must meet the step's budget. The error of the stiff, unresolved modes falls slowly, but the next
/// step damps it, so it need only meet a looser bound.
class IterationMonitor {
 public:
  explicit IterationMonitor(const ErrorBudget& budget = {}) : budget_(budget) {}

  void add(double change);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] bool diverges() const { return contraction_ > 1; }
  /// The ratio of the error to its bound, for the worse of the two parts.
  [[nodiscard]] double excess() const;
  /// Whether another iteration is called for, and likely to help.
  [[nodiscard]] bool worth_another() const;

 private:
  ErrorBudget budget_;
  int count_ = 0;
  double change_ = 0;
  double contraction_ = 0;
  double best_rate_ = 1;
  double error_ = 0;
  double resolved_error_ = 0;
};

}  // namespace coppice
