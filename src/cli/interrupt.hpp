#pragma once

#include <array>
#include <csignal>

namespace coppice {

/// While it lives, Ctrl-C and SIGTERM only raise a flag, and a file that grows past its limit fails to be
/// written rather than ending the process.
class InterruptGuard {
 public:
  InterruptGuard() {
    raised_ = 0;
    const auto raise_flag = [](int /*signal*/) { raised_ = 1; };
    previous_ = {std::signal(SIGINT, raise_flag), std::signal(SIGTERM, raise_flag),
                 std::signal(SIGXFSZ, SIG_IGN)};
  }
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard() {
    std::signal(SIGINT, previous_[0]);
    std::signal(SIGTERM, previous_[1]);
    std::signal(SIGXFSZ, previous_[2]);
  }

  [[nodiscard]] static bool raised() { return raised_ != 0; }

 private:
  static inline volatile std::sig_atomic_t raised_ = 0;
  std::array<void (*)(int), 3> previous_{};
};

}  // namespace coppice
