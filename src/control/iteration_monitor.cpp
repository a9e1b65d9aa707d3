#include "control/iteration_monitor.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// One change shows no contraction. With this one, the error is taken to be the change itself.
constexpr double kFirstContraction = 0.5;
/// Keeps the sum of the geometric series finite: at most three times the last change.
constexpr double kSlowestContraction = 0.75;
/// The first iterations contract faster than the later ones, by about this factor.
constexpr double kSlowing = 2;
/// One lucky iteration proves no error below this share of its change, and no rate better than the next.
constexpr double kMinRest = 0.03;
constexpr double kBestRate = 0.1;
/// An iteration that contracts by less has stalled. The first few may still, while stiff modes settle.
constexpr double kStalled = 0.95;
constexpr int kSettlingIterations = 4;
/// An error that is only unwanted is not worth iterations that gain less.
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
