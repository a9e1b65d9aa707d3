#include "control/iteration_monitor.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// The contraction that is assumed after the first iteration, when none can be measured. It makes the
/// estimated error equal to the change.
constexpr double kFirstContraction = 0.5;
/// This cap on the contraction keeps the sum of the geometric series finite: at most three times the last
/// change.
constexpr double kSlowestContraction = 0.75;
/// The first iterations contract faster than the later ones, by about this factor.
constexpr double kSlowing = 2;
/// One lucky iteration proves little. So the error is taken to be at least kMinRest times the change, and the
/// contraction of the resolved modes to be no better than kBestRate.
constexpr double kMinRest = 0.03;
constexpr double kBestRate = 0.1;
/// An iteration whose contraction factor exceeds kStalled has stalled. That is tolerated in the first few
/// iterations, while stiff modes settle.
constexpr double kStalled = 0.95;
constexpr int kSettlingIterations = 4;
/// An error between ErrorBudget::wanted and needed is worth another iteration only if the contraction factor
/// is below this.
constexpr double kWorthwhile = 0.7;

}  // namespace

void IterationMonitor::add(double change) {
  contraction_ = count_ > 0 && change_ > 0 ? change / change_ : kFirstContraction;
  change_ = change;
  const double rate = std::min(contraction_, kSlowestContraction);
  const double rest = std::max({kSlowing * rate, rate / (1 - rate), kMinRest});
  error_ = change * rest;
  // The resolved modes go on falling at the best rate seen, after the stiff ones have come to hide them.
  best_rate_ = std::min(best_rate_, std::max(rest, kBestRate));
  resolved_error_ = count_++ == 0 ? error_ : std::min(error_, resolved_error_ * best_rate_);
}

double IterationMonitor::excess() const {
  return count_ == 0 ? 0 : std::max(resolved_error_ / budget_.step, error_ / budget_.needed);
}

bool IterationMonitor::worth_another() const {
  if (excess() > 1) return contraction_ < kStalled || count_ < kSettlingIterations;
  return error_ > budget_.wanted && contraction_ < kWorthwhile;
}

}  // namespace coppice
