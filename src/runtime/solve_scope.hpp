#pragma once

#include <ctime>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace coppice {

/// Adds the time of a scope to a total, and flushes subnormal numbers to zero within it. The tails of
/// implicit corrections decay through that range, where arithmetic is a hundred times slower.
class SolveScope {
 public:
  /// Measures CPU time, or wall time if the run `is_shared` between ranks, so that all waiting counts.
  SolveScope(double& seconds, bool is_shared)
      : seconds_(seconds), clock_(is_shared ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID) {
#ifdef __SSE2__
    constexpr unsigned kFlushToZero = 0x8040;  // the bits FTZ and DAZ, for results and for operands
    mode_ = _mm_getcsr();
    _mm_setcsr(mode_ | kFlushToZero);
#endif
  }
  SolveScope(const SolveScope&) = delete;
  SolveScope& operator=(const SolveScope&) = delete;
  ~SolveScope() {
#ifdef __SSE2__
    _mm_setcsr(mode_);
#endif
    seconds_ += now() - start_;
  }

 private:
  [[nodiscard]] double now() const {
    timespec time{};
    clock_gettime(clock_, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  double& seconds_;
  clockid_t clock_;
  double start_ = now();
  unsigned mode_ = 0;
};

}  // namespace coppice
