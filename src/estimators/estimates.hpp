#pragma once

#include <deque>

#include "estimators/error_estimator.hpp"
#include "multilevel/hierarchy.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// The error estimates of every element, and the indicator that the refinement criterion makes of them.
class Estimates {
 public:
  /// Each field has one entry, which is zero on frozen elements.
  struct OfLevel {
    Field spatial;
    Field temporal;
    Field indicator;
    double truncation = 0;  ///< of the leaves, in time; only with `time_is_controlled`
  };

  /// If `time_is_controlled`, errors in time call for shorter steps or more nodes, not for smaller elements.
  Estimates(const Problem& problem, Hierarchy& hierarchy, Criterion criterion,
            const EstimatorOptions& options, bool time_is_controlled)
      : problem_(problem),
        hierarchy_(hierarchy),
        criterion_(criterion),
        time_is_controlled_(time_is_controlled),
        estimator_(*problem.equation, options) {}

  /// For the state of one level alone, which has no error in time.
  void of_state(int level, double time);
  /// For the step that the slabs hold, which ends at `time`.
  void of_step(double time);
  /// What the last iteration changed at the end of the step, over all leaves.
  [[nodiscard]] double iteration_change();

  [[nodiscard]] OfLevel& operator[](int level);

  /// The root sum of squares of a field of estimates over the leaves of a level, or of all levels.
  [[nodiscard]] double over_leaves(Field OfLevel::*estimate, int level);
  [[nodiscard]] double over_leaves(Field OfLevel::*estimate);

 private:
  void in_space(int level, const Field& u);
  void in_time(int level);
  void indicate(int level, const Field& u, double time);

  const Problem& problem_;
  Hierarchy& hierarchy_;
  Criterion criterion_;
  bool time_is_controlled_;
  ErrorEstimator estimator_;
  std::deque<OfLevel> levels_;
};

}  // namespace coppice
