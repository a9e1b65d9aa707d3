#pragma once

#include <optional>

#include "io/tables/lookout.hpp"
#include "library/data.hpp"
#include "simulation/job.hpp"

namespace coppice {

/// Watches a job as the Recorder does, but keeps the profiles, the probes and the steps in memory.
class Collector {
 public:
  /// For a job that has not taken a step. Both must outlive it.
  Collector(const CheckedCase& input, const Job& job, detail::Naming naming);
  Collector(const Collector&) = delete;
  Collector& operator=(const Collector&) = delete;

  /// After each Job::advance(). A repeat replaces what came from the run before it.
  void note(Job::Event event);
  /// The state after the last step of the run.
  [[nodiscard]] Progress progress() const;
  /// Hands over all that it has kept.
  [[nodiscard]] Solution finish(Snapshot end, std::string summary_json);

 private:
  void begin();
  void add_probes(const Snapshot& snapshot);

  const CheckedCase& input_;
  const Job& job_;
  detail::Naming naming_;
  detail::SolutionData kept_;
  std::optional<Lookout> lookout_;
};

}  // namespace coppice
