#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace coppice {

enum class Phase { set_up, adapt, prepare, start, iterate, finish, estimate, output };

/// The wall time of each phase of a run. Phases do not nest. Teuchos's timers make a system call for each
/// reading, which would take a tenth of a short step.
class Timers {
 public:
  struct Reading {
    std::string name;
    double seconds;
  };

  void start(Phase phase);
  void stop();
  [[nodiscard]] std::vector<Reading> readings() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::array<Clock::duration, static_cast<std::size_t>(Phase::output) + 1> totals_{};
  std::optional<Phase> running_;
  Clock::time_point start_;
};

/// Times a scope, if there are timers.
class PhaseScope {
 public:
  PhaseScope(Timers* timers, Phase phase) : timers_(timers) {
    if (timers_ != nullptr) timers_->start(phase);
  }
  PhaseScope(const PhaseScope&) = delete;
  PhaseScope& operator=(const PhaseScope&) = delete;
  ~PhaseScope() {
    if (timers_ != nullptr) timers_->stop();
  }

 private:
  Timers* timers_;
};

template <class Work>
auto timed(Timers* timers, Phase phase, Work work) {
  const PhaseScope scope(timers, phase);
  return work();
}

}  // namespace coppice
