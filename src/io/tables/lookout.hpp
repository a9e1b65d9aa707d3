#pragma once

#include <functional>

#include "io/case/case.hpp"

namespace coppice {

/// Takes the snapshots that `output.times` and `output.probes` ask for.
class Lookout {
 public:
  using Take = std::function<void(const Snapshot&)>;

  Lookout(const OutputSettings& output, Take for_profile, Take for_probes);

  /// At the start of a run, and after each step.
  void look(const Simulation& run);
  /// In place of the first look, for a run that goes on from a checkpoint.
  void skip_past(const Simulation& run);

 private:
  const OutputSettings& output_;
  Take for_profile_;
  Take for_probes_;
  std::size_t next_time_ = 0;
};

}  // namespace coppice
