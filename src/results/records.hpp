#pragma once

#include <cstdint>
#include <vector>

namespace coppice {

/// One accepted step. With local time stepping it is a step of the coarsest level, with all the substeps of
/// the finer levels.
struct StepRecord {
  std::int64_t step = 0;  ///< counts from 1
  double time = 0;        ///< the time at the end of the step
  double size = 0;
  int cycles = 0;             ///< the maximum number of V-cycles in a solve, or of sweeps on a single mesh
  int rejections = 0;         ///< attempts that were thrown away before this one
  std::vector<int> active{};  ///< the number of active elements on each level in use
  double estimate_space = 0;  ///< root sum of squares over the leaves
  double estimate_time = 0;
};

/// An interval of a one-dimensional domain that the active elements of a level cover.
struct Zone {
  int level = 0;
  double left = 0;
  double right = 0;
};

/// Sums over the run so far. The vectors of totals have one entry per conserved variable.
struct Statistics {
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  std::int64_t linearized_steps = 0;        ///< the steps that used linearised sweeps
  std::int64_t explicit_steps = 0;          ///< the steps that used explicit sweeps
  std::int64_t leaf_steps = 0;              ///< the steps that took the leaves as one mesh
  std::int64_t local_steps = 0;             ///< the steps that used local time stepping
  std::int64_t element_solves = 0;          ///< rejected steps included
  double solve_seconds = 0;                 ///< CPU time of set-up and stepping
  std::vector<double> active_sum{};         ///< the active elements of each level, summed over the steps
  std::vector<std::int64_t> level_steps{};  ///< the number of steps that each level has taken
  std::vector<double> totals_initial{};
  std::vector<double> totals_final{};
  std::vector<double> inflow{};     ///< what came in through the boundary
  std::vector<double> produced{};   ///< what the sources added
  std::vector<double> magnitude{};  ///< the maximum of ∫|u| dx so far, which scales the imbalance
  /// The minimum of each of positive_primitives() at the nodes of the leaves, over all steps.
  std::vector<double> minima{};

  [[nodiscard]] std::vector<double> mean_active() const;
  /// Returns final - initial - inflow - produced, which is round-off for a conservative method.
  [[nodiscard]] std::vector<double> imbalance() const;
  /// Returns |imbalance| / magnitude.
  [[nodiscard]] std::vector<double> relative_imbalance() const;
};

}  // namespace coppice
