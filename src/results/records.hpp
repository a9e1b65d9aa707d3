#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "mesh/element.hpp"

namespace coppice {

/// One accepted step.
struct StepRecord {
  std::int64_t step = 0;  ///< counts from 1
  double time = 0;        ///< at its end
  double size = 0;
  int cycles = 0;             ///< V-cycles, or sweeps on a single level
  int rejections = 0;         ///< attempts that were thrown away before this one
  std::vector<int> active{};  ///< elements on each level in use
  double estimate_space = 0;  ///< root sum of squares over the leaves
  double estimate_time = 0;
};

/// A stretch of the domain that the active elements of a level cover.
struct Zone {
  int level = 0;
  double left = 0;
  double right = 0;
};

/// Sums over the run so far. The vectors of totals have one entry per conserved variable.
struct Statistics {
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  std::int64_t element_solves = 0;   ///< rejected steps included
  double solve_seconds = 0;          ///< CPU time of set-up and stepping
  std::vector<double> active_sum{};  ///< per level, over the steps
  std::vector<double> totals_initial{};
  std::vector<double> totals_final{};
  std::vector<double> inflow{};     ///< what came in through both ends
  std::vector<double> produced{};   ///< what the sources added
  std::vector<double> magnitude{};  ///< the greatest ∫|u| dx so far: the scale of the balance
  std::vector<double> minima{};     ///< of each of positive_primitives(), at the leaves' nodes after any step

  [[nodiscard]] std::vector<double> mean_active() const;
  /// final - initial - inflow - produced
  [[nodiscard]] std::vector<double> imbalance() const;
  /// |imbalance| / magnitude
  [[nodiscard]] std::vector<double> relative_imbalance() const;
};

/// What the controllers carry from one step to the next.
struct ControlState {
  double planned_end = 0;  ///< the end time for which the plan was made; a resumed run may have a later one
  int depth_limit = 0;     ///< the most levels that may be in use
  double data_bound = 0;   ///< what the initial data, boundaries and sources allow max|u| to reach
  double boundary_speed = 0;  ///< max|λ| of the last boundary data
  double ceiling = 0;         ///< the step to stay under after a failure; 0 if there is none
  double failed_step = 0;     ///< the step whose failure set the ceiling

  bool limited = false;  ///< the positivity limiter has acted on the finest level in use
  // With a tolerance.
  double step = 0;           ///< the size to try next
  std::vector<int> nodes{};  ///< of each level, for the next step
  double unresolved = 0;     ///< the recent spatial error that no refinement may remove
  double space_error = 0;    ///< the estimate of the last step
  double damping = 0;        ///< the rate at which diffusion removes errors
  bool at_shock = false;
  bool hit_depth_limit = false;
  bool hit_step_limit = false;
  bool hit_round_off = false;
};

struct SavedLevel {
  Position elements = 0;  ///< if the level covered the domain
  int degree = 0;
  int nodes = 0;
  std::vector<Range> twigs{};
  // For each element that exists, from left to right:
  std::vector<double> values{};
  std::vector<double> estimate_space{};
  std::vector<double> estimate_time{};
  std::vector<double> indicator{};
};

/// All that a run needs to go on, bit for bit.
struct SavedState {
  double time = 0;
  std::vector<SavedLevel> levels{};
  ControlState control{};
  Statistics statistics{};
};

/// The solution is not finite, not physical or not converging. The message says when, where and what to try.
class SolutionFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The initial data are not finite or not physical. The message says where.
class InvalidData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A saved state does not fit the settings, or contradicts itself.
class InvalidState : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coppice
