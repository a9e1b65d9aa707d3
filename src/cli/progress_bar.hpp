#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>

#include "results/records.hpp"

namespace coppice {

/// Shows the progress of a run in one line on standard error, if that is a terminal. The line is erased at
/// the end.
class ProgressBar {
 public:
  ProgressBar(double end, bool wanted) : end_(end), shown_(wanted && isatty(STDERR_FILENO) != 0) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (shown_) std::fputs("\r\033[K", stderr);
  }

  void update(const StepRecord& step, const char* remark) {
    if (!shown_ || Clock::now() < next_) return;
    next_ = Clock::now() + std::chrono::milliseconds(100);
    const double fraction = step.time / end_;
    const std::string line = fmt::format("\r\033[K[{:<24}] {:3.0f} %  t = {:<9.4g} step {}, {} levels{}",
                                         std::string(static_cast<std::size_t>(24 * fraction), '#'),
                                         100 * fraction, step.time, step.step, step.active.size(), remark);
    std::fputs(line.c_str(), stderr);
  }

 private:
  using Clock = std::chrono::steady_clock;

  double end_;
  bool shown_;
  Clock::time_point next_ = Clock::now();
};

}  // namespace coppice
