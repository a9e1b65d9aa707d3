#pragma once

#include <deque>
#include <memory>

#include "estimators/error_estimator.hpp"
#include "multilevel/hierarchy.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// The error estimates of every element, and the indicator that the refinement criterion makes of them.
class Estimates {
 public:
  /// Each field has one entry, which is zero on frozen elements.
  struct OfLevel {
    Field space;
    Field time;
    Field indicator;
    double truncation = 0;  ///< of the leaves, in time; only a run with a tolerance needs it apart
  };

  Estimates(const Settings& settings, Hierarchy& hierarchy)
      : settings_(settings),
        hierarchy_(hierarchy),
        estimator_(*settings.problem.equation, settings.adaptivity.estimator) {}

  /// For the state of one level alone, which has no error in time.
  void of_state(int level, double time);
  /// For the step that the slabs hold, which ends at `time`.
  void of_step(double time);
  /// What the last iteration changed at the end of the step, over all leaves.
  [[nodiscard]] double iteration_change();

  /// A low estimate of the rate at which diffusion damps the errors of that step: ν k², for the mean wave
  /// number k of the step's change. Its errors are higher derivatives, and so have shorter waves.
  [[nodiscard]] double damping_rate() const;

  [[nodiscard]] OfLevel& operator[](int level);

  /// The root sum of squares of a field of estimates over the leaves of a level, or of all levels.
  [[nodiscard]] double over_leaves(Field OfLevel::*estimate, int level);
  [[nodiscard]] double over_leaves(Field OfLevel::*estimate);
  /// The greatest spatial estimate of a leaf.
  [[nodiscard]] double worst_leaf(int level);
  [[nodiscard]] double worst_leaf_with_boundary_data(int level);

 private:
  void in_space(int level, const Field& u);
  void in_time(int level);
  void indicate(int level, const Field& u, double time);
  void indicate_exact_error(const Grid& grid, const Field& u, double time, Field& indicator) const;
  void indicate_viscosity(const Grid& grid, const Field& u, Field& indicator) const;

  const Settings& settings_;
  Hierarchy& hierarchy_;
  ErrorEstimator estimator_;
  std::deque<OfLevel> levels_;
};

}  // namespace coppice
