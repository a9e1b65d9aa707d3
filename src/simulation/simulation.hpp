#pragma once

#include <memory>
#include <vector>

#include "control/warning.hpp"
#include "results/snapshot.hpp"
#include "runtime/timers.hpp"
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
  explicit Simulation(Settings settings, Timers* timers = nullptr);
  /// Goes on from a saved state, to the same or a later end. Throws InvalidSettings and InvalidState.
  Simulation(Settings settings, const SavedState& state, Timers* timers = nullptr);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  [[nodiscard]] const Settings& settings() const;
  /// The largest number of levels that the run can come to use.
  [[nodiscard]] int max_levels() const;
  /// The current limit on the levels, which a discontinuity lowers.
  [[nodiscard]] int level_limit() const;
  /// The shape of the coarsest level.
  [[nodiscard]] LevelShape base() const;
  /// The number of levels in use.
  [[nodiscard]] int depth() const;
  /// The nodes in space on all ranks.
  struct Nodes {
    double active = 0;
    double of_leaves = 0;
  };
  [[nodiscard]] Nodes nodes() const;
  /// What the controller has found so far.
  [[nodiscard]] const ControlState& control() const;
  /// `local_steps` once any step has taken local steps, or else `leaves` once any has taken those, or else
  /// the planned coupling.
  [[nodiscard]] Coupling coupling() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] bool finished() const;

  /// Adapts the mesh and takes one step. After a SolutionFailure the run holds its last good state.
  const StepRecord& advance();

  [[nodiscard]] Snapshot snapshot() const;
  /// The solution at a time within the step that advance() just took, on the mesh of that time. With local
  /// steps the time must be in the output schedule, or be a stop.
  [[nodiscard]] Snapshot snapshot(double time) const;
  /// All leaves over the last step. With local steps the output schedule must ask for them.
  [[nodiscard]] std::vector<Strip> strips() const;
  /// The leaves that contain probes, at each time within the last step at which one of these leaves ended a
  /// local step.
  [[nodiscard]] std::vector<Snapshot> probe_samples() const;

  [[nodiscard]] std::vector<Zone> zones() const;
  [[nodiscard]] const Statistics& statistics() const;
  [[nodiscard]] std::vector<Warning> warnings() const;
  [[nodiscard]] SavedState save() const;

 private:
  std::unique_ptr<StorageScope> storage_;
  std::unique_ptr<TimeLoop> loop_;
};

}  // namespace coppice
