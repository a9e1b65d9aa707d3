#pragma once

#include <algorithm>

namespace coppice {

/// Judges an iteration by the changes that it makes.
///
/// Its error has two parts. That of the resolved modes falls fast, but adds up over the steps. That of the
/// stiff, unresolved modes falls slowly, but the next step damps it. The first must meet the step's budget,
/// and the second only a looser bound.
class IterationMonitor {
 public:
  IterationMonitor() = default;
  /// Iterating on is worthwhile above `wanted`, and needed above `needed`.
  IterationMonitor(double budget, double wanted, double needed)
      : budget_(budget), wanted_(wanted), needed_(needed) {}

  void add(double change) {
    contraction_ = count_ > 0 && change_ > 0 ? change / change_ : 0.5;
    change_ = change;
    // The rest of a geometric series. The first iterations contract faster than the later ones.
    const double slowest = std::min(contraction_, 0.75);
    const double rest = std::max({2 * slowest, slowest / (1 - slowest), 0.03});
    error_ = change * rest;
    best_rate_ = std::min(best_rate_, std::max(rest, 0.1));
    resolved_error_ = count_++ == 0 ? error_ : std::min(error_, resolved_error_ * best_rate_);
  }

  [[nodiscard]] int count() const { return count_; }
  /// The error over what is allowed.
  [[nodiscard]] double excess() const {
    return count_ == 0 ? 0 : std::max(resolved_error_ / budget_, error_ / needed_);
  }

  /// Whether another iteration is called for, and likely to help.
  [[nodiscard]] bool worth_another() const {
    return excess() > 1 ? contraction_ < 0.95 || count_ < 4 : error_ > wanted_ && contraction_ < 0.7;
  }

 private:
  double budget_ = 1;
  double wanted_ = 1;
  double needed_ = 1;
  int count_ = 0;
  double change_ = 0;
  double contraction_ = 0;
  double best_rate_ = 1;
  double error_ = 0;
  double resolved_error_ = 0;
};

}  // namespace coppice
