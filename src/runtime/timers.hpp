#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "runtime/profiler.hpp"

namespace coppice {

/// The wall time of each phase. Teuchos's timers make a system call for each reading, which would take a
/// tenth of a short step.
class Timers final : public Profiler {
 public:
  struct Reading {
    std::string name;
    double seconds;
  };

  void start(Phase phase) override;
  void stop(Phase phase) override;
  [[nodiscard]] std::vector<Reading> readings() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::array<Clock::duration, static_cast<std::size_t>(Phase::output) + 1> totals_{};
  std::optional<Phase> running_;
  Clock::time_point start_;
};

}  // namespace coppice
