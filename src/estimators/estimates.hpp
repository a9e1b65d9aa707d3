#pragma once

#include <deque>
#include <optional>

#include "estimators/error_estimator.hpp"
#include "multilevel/hierarchy.hpp"
#include "physics/problem.hpp"
#include "time/local_error.hpp"

namespace coppice {

/// The error estimates of every element, and the indicator that the refinement criterion makes of them.
///
/// An estimate is an L2 norm over one element. It is taken of the *watched* variables, which are those that
/// the tolerance names, or else of the sensor variable. ErrorEstimator has the formulas. A *solved mesh* is
/// what a stepper sweeps on: one level, or the leaves of all levels as one mesh.
class Estimates {
 public:
  /// Each field has one number for each element, which is zero on frozen elements. After a step on the
  /// leaves, twigs have no estimate in time.
  struct OfLevel {
    Field spatial;
    Field temporal;
    Field indicator;
  };

  /// The root sums of squares of the errors in time, over the leaves of a solved mesh outside the shock
  /// region. They are set only if `time_is_controlled`.
  struct InTime {
    double truncation = 0;  ///< from the decay of the Legendre modes in time
    double undamped = 0;    ///< from the defect of linearised sweeps: the part that later steps will not damp
    double total = 0;       ///< from that defect: the whole error
    /// ω, the rate at which the solution turns. Only explicit sweeps set it. They set `undamped` and `total`
    /// too.
    double frequency = 0;
  };

  /// If `time_is_controlled`, errors in time call for shorter steps or more nodes, not for smaller elements.
  /// `scales` are the typical magnitudes of the variables. `by_rows` multiplies each indicator by
  /// row_weight(). A front across a rectangle cuts a whole row of elements, and the indicator then is the
  /// error of that row.
  Estimates(const Problem& problem, Hierarchy& hierarchy, Criterion criterion,
            const EstimatorOptions& options, bool time_is_controlled, const PointState& scales, bool by_rows)
      : problem_(problem),
        hierarchy_(hierarchy),
        criterion_(criterion),
        time_is_controlled_(time_is_controlled),
        by_rows_(by_rows),
        scales_(scales),
        estimator_(*problem.equation, options, problem.watched) {}

  /// The factor from the error of an element to its indicator.
  [[nodiscard]] double weight(const Grid& grid) const { return by_rows_ ? row_weight(grid) : 1; }

  /// With a tolerance, makes the spatial estimates outside the shock region count what the solution loses
  /// over the transport distance.
  void set_transport(const ErrorTransport& transport) { transport_ = transport; }
  /// In the shock region, the indicator is Henderson's, which is the size of the last modes, times the width
  /// of the element. It is meant for the thresholds `inside`. Marking knows only those `outside`, so it is
  /// scaled by their ratio.
  void set_shock_thresholds(const std::optional<Thresholds>& inside, Thresholds outside) {
    shock_thresholds_ = inside, refine_ = outside.refine;
  }

  [[nodiscard]] const ErrorTransport& transport() const { return transport_; }

  /// Computes the estimates and indicators of the state of one level, which has no error in time.
  void of_state(int level, double time);

  // `shown` tells whether the output will show the estimates. If not, the two functions below skip those that
  // neither the indicators nor a tolerance need.

  /// Estimates the errors in time of the step that the slab of a solved mesh holds.
  InTime in_time(Level& level, bool shown);
  /// Estimates the errors in time of a step of explicit sweeps. An error counts as undamped only up to this
  /// `fraction` of the amplitude of the part of the solution that makes it, since the errors of all steps
  /// together cannot exceed that amplitude.
  InTime of_explicit_step(Level& level, double fraction);
  /// Follows in_time(). Estimates the errors in space at the end of the step, and sets the indicators.
  void at_end(const LevelGroup& group, bool shown);
  /// Whether the indicators or a tolerance need the estimates.
  [[nodiscard]] bool are_needed() const { return time_is_controlled_ || criterion_ == Criterion::estimator; }
  /// What the last iteration changed at the end of the step, over all leaves outside the shock region.
  [[nodiscard]] double iteration_change(LevelSpan solved);

  [[nodiscard]] OfLevel& operator[](int level);

  /// The root sum of squares of a field of estimates over the leaves of a level, or of all levels.
  [[nodiscard]] double over_leaves(Field OfLevel::* estimate, int level);
  [[nodiscard]] double over_leaves(Field OfLevel::* estimate);

 private:
  /// The norm of the difference between the end of a level's step and `other`, on a batch.
  [[nodiscard]] Pack distance_from_end(const Level& level, int batch, const Pack* other,
                                       const std::optional<PointState>& weights);
  /// The weights of the conserved variables in distance_from_end(), or none if only the sensor counts.
  [[nodiscard]] std::optional<PointState> weights_for(const Level& level) const;
  void in_space(int level, const Field& u, bool shown);

  void indicate_in_shock_region(const Level& level, const Field& u, Field& indicator);
  /// Raises the spatial estimates by what a solved mesh leaves out of the sources.
  void add_sources(const Level& level);
  void spread_from_leaves(const Grid& leaves);
  void indicate(int level, const Field& u, double time);

  const Problem& problem_;
  Hierarchy& hierarchy_;
  Criterion criterion_;
  bool time_is_controlled_;
  bool by_rows_;
  PointState scales_;
  ErrorEstimator estimator_;
  ErrorTransport transport_;
  std::optional<Thresholds> shock_thresholds_;
  double refine_ = 0;  // the threshold for refining outside the shock region
  std::deque<OfLevel> levels_;

  LocalError local_error_;
  Field on_leaves_;  // the estimates in time on the leaves as one mesh
  Field of_sources_;
  std::vector<Pack> with_mode_;  // of one batch
};

}  // namespace coppice
