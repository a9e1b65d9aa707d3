#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <optional>
#include <thread>

namespace coppice::python {

/// A scope in which other Python threads run. Python ends a daemon thread at exit by unwinding it wherever it
/// next takes the lock, which would abort here. So at exit these scopes are told to end, and waited for.
class Unlocked {
 public:
  Unlocked() {
    leave_if_exiting();
    ++open_;
    thread_ = PyEval_SaveThread();
  }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() {
    PyEval_RestoreThread(thread_);
    --open_;
  }

  /// Call this often. It throws KeyboardInterrupt after Ctrl-C, and SystemExit at exit.
  void heed_signals() {
    if (Clock::now() < next_look_) return;
    const pybind11::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    leave_if_exiting();
    next_look_ = Clock::now() + kBetweenLooks;
  }

  /// For atexit.
  static void end_all() {
    exiting_thread_ = std::this_thread::get_id();
    for (const auto limit = Clock::now() + kLongestWait; open_ > 0 && Clock::now() < limit;) {
      const pybind11::gil_scoped_release release;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// A busy Python thread yields the lock only after 5 ms, so a look at every step would slow a run down.
  static constexpr std::chrono::milliseconds kBetweenLooks{100};
  /// An observer may block for ever.
  static constexpr std::chrono::seconds kLongestWait{5};

  static void leave_if_exiting() {
    if (!exiting_thread_ || *exiting_thread_ == std::this_thread::get_id()) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw pybind11::error_already_set();
  }

  // The interpreter lock guards these.
  static inline int open_ = 0;
  static inline std::optional<std::thread::id> exiting_thread_;

  PyThreadState* thread_ = nullptr;
  Clock::time_point next_look_ = Clock::now() + kBetweenLooks;
};

}  // namespace coppice::python
