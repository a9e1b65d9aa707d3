#pragma once

#include <benchmark/benchmark.h>
#include <coppice/pack.hpp>

#include <algorithm>
#include <array>
#include <chrono>

namespace coppice::bench {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Operations per second of independent fused multiply-adds in registers: the best of several tries.
inline double measure_peak() {
  constexpr int kRounds = 2000000;
  double best = 0;
  for (int attempt = 0; attempt < 10; ++attempt) {
    std::array<Pack, 12> sums;
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = Pack(static_cast<double>(k));
    const auto start = Clock::now();
    for (int round = 0; round < kRounds; ++round) {
      for (Pack& sum : sums) sum = xsimd::fma(sum, Pack(0.5), Pack(1));
    }
    std::array result = sums;
    benchmark::DoNotOptimize(result);
    best = std::max(best, 2.0 * kLanes * sums.size() * kRounds / seconds_since(start));
  }
  return best;
}

/// Reports the time for each element, and the fraction of the peak speed, given `operations` per element.
template <class Kernel>
void time_kernel(benchmark::State& state, int elements, double operations, Kernel kernel) {
  static const double peak = measure_peak();
  const auto start = Clock::now();
  for ([[maybe_unused]] const auto iteration : state) {
    kernel();
    benchmark::ClobberMemory();
  }
  const double per_element = seconds_since(start) / static_cast<double>(state.iterations() * elements);
  state.counters["ns/element"] = 1e9 * per_element;
  state.counters["%peak"] = 100 * operations / per_element / peak;
  state.counters["peak_Gflop/s"] = peak / 1e9;
}

}  // namespace coppice::bench
