#pragma once

#include "io/tables/history_sampler.hpp"
#include "library/data.hpp"
#include "simulation/job.hpp"

namespace coppice {

/// Keeps the profiles, the probe values and the steps of a job in memory, for the Solution that solve()
/// returns. The Recorder writes the same data to files.
class Collector : public HistorySink {
 public:
  Collector(const CheckedCase& input, detail::Naming naming);

  /// Call this after each Job::advance(). When the run is repeated, the data of the earlier run are dropped.
  void note(Job::Event event, const Job& job);
  void add_profile(const Snapshot& snapshot) override {
    kept_.profiles.push_back(profile_of(snapshot, naming_));
  }
  void add_probe(const std::vector<double>& row) override;
  /// The state after the last step of the run.
  [[nodiscard]] Progress progress(const Job& job) const;
  /// Moves all the collected data into a Solution.
  [[nodiscard]] Solution finish(Snapshot end, std::string summary_json);

 private:
  detail::Naming naming_;
  std::vector<std::string> probe_columns_;
  detail::SolutionData kept_;
};

}  // namespace coppice
