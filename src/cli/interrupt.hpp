#pragma once

#include <array>
#include <csignal>

namespace coppice {

/// While this guard lives, Ctrl-C, SIGTERM and SIGUSR1 only raise a flag, and a write beyond the limit on
/// file size fails instead of ending the process. SIGUSR1 is the signal that mpirun passes on without killing
/// the ranks.
class InterruptGuard {
 public:
  InterruptGuard() {
    caught_ = 0;
    const auto note = [](int signal) {
      if (caught_ != SIGINT) caught_ = signal;
    };
    previous_ = {std::signal(SIGINT, note), std::signal(SIGTERM, note), std::signal(SIGXFSZ, SIG_IGN),
                 std::signal(SIGUSR1, note)};
  }
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard() {
    std::signal(SIGINT, previous_[0]);
    std::signal(SIGTERM, previous_[1]);
    std::signal(SIGXFSZ, previous_[2]);
    std::signal(SIGUSR1, previous_[3]);
  }

  [[nodiscard]] static bool raised() { return caught_ != 0; }

  /// Raises a Ctrl-C that the guard has held back. Call this after the guard has ended. A shell leaves a loop
  /// only if the command died of that signal, which the shell reports as status 130. SIGTERM would show as
  /// 143, so it is not passed on.
  static void pass_on() {
    const bool ctrl_c = caught_ == SIGINT;
    caught_ = 0;
    if (ctrl_c) std::raise(SIGINT);
  }
  /// Drops the signal, so that pass_on() does nothing. A launcher would report a rank that dies of a signal
  /// as crashed.
  static void forget() { caught_ = 0; }

 private:
  static inline volatile std::sig_atomic_t caught_ = 0;
  std::array<void (*)(int), 4> previous_{};
};

}  // namespace coppice
