#pragma once

#include <vector>

#include "io/case/case.hpp"

namespace coppice {

/// Receives the profiles and the probe values of a run, in the order of their times.
class HistorySink {
 public:
  virtual ~HistorySink() = default;

  /// Takes the solution at one of `output.times`. Every rank calls this, with its own elements.
  virtual void add_profile(const Snapshot& snapshot) = 0;
  /// Takes a row of probes.csv: the time, the coordinates and the variables. Only the first rank calls this.
  virtual void add_probe(const std::vector<double>& row) = 0;
};

/// Samples a run as `output.times` and `output.probes` ask, once for all sinks.
class HistorySampler {
 public:
  /// The case must outlive the sampler.
  explicit HistorySampler(const CheckedCase& input);

  void add_sink(HistorySink& sink) { sinks_.push_back(&sink); }
  /// Samples the start of a run, or the step that the run has just taken. The call is collective.
  void sample(const Simulation& run);
  /// Skips the output times up to the present time of a run that has been resumed from a checkpoint.
  void skip_past(const Simulation& run);
  /// Goes back to the first output time, for a run that is repeated.
  void rewind() { next_time_ = 0; }

 private:
  void sample_probes(Snapshot snapshot) const;

  const CheckedCase& input_;
  std::vector<HistorySink*> sinks_;
  std::vector<Box> regions_;   // the probes as boxes of no extent, sorted by x
  std::size_t next_time_ = 0;  // an index into output.times
};

}  // namespace coppice
