#pragma once

#include <memory>
#include <string>
#include <vector>

#include "results/records.hpp"
#include "results/snapshot.hpp"
#include "runtime/profiler.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// A run, one step at a time. Looking at it never changes it.
class Simulation {
 public:
  /// Builds the first hierarchy from the initial data. Throws InvalidData.
  explicit Simulation(Settings settings, Profiler* profiler = nullptr);
  /// Goes on from a saved state, to the same or a later end. Throws InvalidState.
  Simulation(Settings settings, const SavedState& state, Profiler* profiler = nullptr);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  [[nodiscard]] const Settings& settings() const;
  /// The most levels that the run can come to use.
  [[nodiscard]] int max_levels() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] bool finished() const;

  /// Adapts the mesh and takes one step. After a SolutionFailure the run holds its last good state.
  const StepRecord& advance();

  [[nodiscard]] Snapshot snapshot() const;
  /// The solution at a time within the step that advance() just took, on the mesh of that step.
  [[nodiscard]] Snapshot snapshot(double time) const;

  [[nodiscard]] std::vector<Zone> zones() const;
  [[nodiscard]] const Statistics& statistics() const;
  /// Sentences for the user on what kept the run from its tolerance, or from any accuracy.
  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] SavedState save() const;

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

}  // namespace coppice
