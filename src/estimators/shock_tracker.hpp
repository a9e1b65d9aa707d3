#pragma once

#include "estimators/estimates.hpp"

namespace coppice {

/// Decides where and when a run with a tolerance is discontinuous. It starts the shock region at jumps in the
/// data and at waves that break, moves it, and tells the levels which of their elements lie in it.
class ShockTracker {
 public:
  /// What the end of a step is judged by.
  struct Criteria {
    double threshold;  ///< an element with a larger estimate is not resolved
    double lost;       ///< an element with a larger estimate has spoilt the tolerance
    int depth;         ///< the largest number of levels that a shock may take
    double scale;      ///< the typical magnitude of the data
    double remaining;  ///< the time until the end of the run
    bool forms_shocks;
  };

  /// `digits` are those that the tolerance asks for. `time` is that of the state, and must outlive the
  /// tracker.
  ShockTracker(Space& space, Hierarchy& hierarchy, Estimates& estimates, double digits, const double& time)
      : shock_region_(space.shock_region()),
        hierarchy_(hierarchy),
        estimates_(estimates),
        digits_(digits),
        time_(time) {}

  /// Starts the shock region on the leaves where the initial data jump by more than `minimum`.
  void find_initial_jumps(double minimum);

  /// The number of levels on which the initial data are no longer rough, relative to their magnitude `scale`.
  [[nodiscard]] int depth_of_shape(double scale) const;
  /// Starts the shock region where the initial data take more levels than `depth`, only to break within
  /// `remaining`. A kink can take a million steps to keep an accuracy that its shock then swallows.
  void find_initial_breaking(int depth, double remaining);

  /// Marks the shock region on a mesh, for a step in which the fastest wave covers this distance, and
  /// confines shock capturing to it. A level that `runs_ahead` of its children has a shock as wide as its own
  /// elements.
  void mark(Level& level, double distance, bool runs_ahead = false);

  /// The largest rate at which the waves of the state close in on each other.
  [[nodiscard]] double compression() const;

  /// Moves the shock region over a step that has become the state. Waves may have overtaken the boundary of
  /// the region by the distance `lead`.
  void follow(double step, double lead);
  /// Adds to the shock region the waves that the estimates show to be breaking, and the unresolved elements
  /// that the region has spread to.
  void find_breaking(LevelSpan levels, const Criteria& criteria);

 private:
  [[nodiscard]] ShockRegion::Solution state_of(const Level& level) const {
    return {&level.grid, &level.state, time_};
  }
  [[nodiscard]] double margin(const Grid& grid) const;
  [[nodiscard]] Mask breaks(const Level& level, int batch, double remaining) const;
  void add(const Grid& grid, int batch, const Mask& elements);

  ShockRegion& shock_region_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  double digits_;
  const double& time_;
  std::vector<ShockRegion::Solution> solutions_;
};

}  // namespace coppice
