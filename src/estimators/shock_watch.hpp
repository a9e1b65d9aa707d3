#pragma once

#include "estimators/estimates.hpp"

namespace coppice {

/// Decides where and when a run with a tolerance is discontinuous. It starts the wake at jumps in the data
/// and at waves that break, moves it, and tells the levels which of their elements lie in it.
class ShockWatch {
 public:
  /// What the end of a step is judged by.
  struct Criteria {
    double threshold;  ///< an element with a greater estimate is not resolved
    double lost;       ///< and one with a greater estimate than this has spoilt the tolerance
    int depth;         ///< the most levels that a shock may take
    double scale;      ///< of the data
    double remaining;  ///< the time until the end of the run
    bool forms_shocks;
  };

  /// `digits` are those that the tolerance asks for. `time` is that of the state, and must outlive the watch.
  ShockWatch(Space& space, Hierarchy& hierarchy, Estimates& estimates, double digits, const double& time)
      : wake_(space.wake()), hierarchy_(hierarchy), estimates_(estimates), digits_(digits), time_(time) {}

  /// Starts the wake on the leaves where the initial data jump by more than `least`.
  void find_initial_jumps(double least);

  /// The levels that the initial data need in order not to be rough, on this scale.
  [[nodiscard]] int depth_of_shape(double scale) const;
  /// Starts the wake where they take more levels than `depth`, only to break within `remaining`. A kink can
  /// take a million steps to keep an accuracy that its shock then swallows.
  void find_doomed(int depth, double remaining);

  /// Marks the wake on a mesh, for a step in which the fastest wave covers this distance, and confines shock
  /// capturing to it. A level that `runs_ahead` of its children has a shock as wide as its own elements.
  void mark(Level& level, double distance, bool runs_ahead = false);

  /// The greatest rate at which the waves of the state close in on each other.
  [[nodiscard]] double compression() const;

  /// Follows a step that has become the state. Waves may have overtaken an edge of the wake by `lead`.
  void follow(double step, double lead);
  /// Adds the waves that the estimates show to be breaking, and what a wake has spread to.
  void find_breaking(Solved levels, const Criteria& criteria);

 private:
  [[nodiscard]] Wake::Solution state_of(const Level& level) const {
    return {&level.grid, &level.state, time_};
  }
  [[nodiscard]] double margin(const Grid& grid) const;
  [[nodiscard]] Mask breaks(const Level& level, int batch, double remaining) const;
  void add(const Grid& grid, int batch, const Mask& elements);

  Wake& wake_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  double digits_;
  const double& time_;
  std::vector<Wake::Solution> solutions_;
};

}  // namespace coppice
