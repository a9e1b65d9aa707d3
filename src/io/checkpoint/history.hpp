#pragma once

#include <cstdint>
#include <vector>

#include "simulation/simulation.hpp"

namespace coppice {

/// A sample of the steps of a run, for its report. Every `stride`-th step is kept, and the stride doubles as
/// needed so that there are never more than a few hundred samples.
struct History {
  struct Sample {
    StepRecord step;
    std::vector<Zone> zones;
    std::vector<double> relative_imbalance;
  };

  std::int64_t stride = 1;
  std::vector<Sample> samples{};

  void offer(const Simulation& simulation, const StepRecord& step) {
    constexpr std::size_t kMaxSamples = 400;
    if ((step.step - 1) % stride != 0 && !simulation.finished()) return;
    samples.push_back({step, simulation.zones(), simulation.statistics().relative_imbalance()});
    if (samples.size() <= kMaxSamples || simulation.finished()) return;
    stride *= 2;
    std::erase_if(samples, [&](const Sample& sample) { return (sample.step.step - 1) % stride != 0; });
  }
};

}  // namespace coppice
