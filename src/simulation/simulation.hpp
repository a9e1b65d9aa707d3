#pragma once

#include <memory>
#include <vector>

#include "control/warning.hpp"
#include "results/snapshot.hpp"
#include "runtime/profiler.hpp"
#include "settings/settings.hpp"
#include "simulation/errors.hpp"
#include "simulation/saved_state.hpp"

namespace coppice {

class StorageScope;
class TimeLoop;

/// A run, one step at a time. Looking at it never changes it.
///
/// Where several ranks share it, all make each call together. They get the same answers and the same errors,
/// but each gets only its own elements.
class Simulation {
 public:
  /// Builds the first hierarchy from the initial data. Throws InvalidSettings and InvalidData.
  explicit Simulation(Settings settings, Profiler* profiler = nullptr);
  /// Goes on from a saved state, to the same or a later end. Throws InvalidSettings and InvalidState.
  Simulation(Settings settings, const SavedState& state, Profiler* profiler = nullptr);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  [[nodiscard]] const Settings& settings() const;
  /// The most levels that the run can come to use.
  [[nodiscard]] int max_levels() const;
  /// The same for now: a discontinuity lowers it.
  [[nodiscard]] int level_limit() const;
  /// Of the coarsest level.
  [[nodiscard]] LevelShape base() const;
  /// The levels in use.
  [[nodiscard]] int depth() const;
  /// `local_steps` once a step has taken them.
  [[nodiscard]] Coupling coupling() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] bool finished() const;

  /// Adapts the mesh and takes one step. After a SolutionFailure the run holds its last good state.
  const StepRecord& advance();

  [[nodiscard]] Snapshot snapshot() const;
  /// The solution at a time within the step that advance() just took, on the mesh of that time. With local
  /// steps it must be one of the settings' looks or stops.
  [[nodiscard]] Snapshot snapshot(double time) const;
  /// All leaves over that step. With local steps the looks must ask for them.
  [[nodiscard]] std::vector<Strip> strips() const;
  /// Whenever a leaf at one of the looks' places has ended a local step within it: the leaves at all of them.
  [[nodiscard]] std::vector<Snapshot> passed_probes() const;

  [[nodiscard]] std::vector<Zone> zones() const;
  [[nodiscard]] const Statistics& statistics() const;
  [[nodiscard]] std::vector<Warning> warnings() const;
  [[nodiscard]] SavedState save() const;

 private:
  std::unique_ptr<StorageScope> storage_;
  std::unique_ptr<TimeLoop> loop_;
};

}  // namespace coppice
