#pragma once

#include <cstdint>
#include <vector>

namespace coppice {

/// One accepted step. With local steps it is one of the coarsest level, with all those of the finer ones.
struct StepRecord {
  std::int64_t step = 0;  ///< counts from 1
  double time = 0;        ///< at its end
  double size = 0;
  int cycles = 0;      ///< V-cycles, or sweeps on the leaves or on a single level: the most of any solve
  int rejections = 0;  ///< attempts that were thrown away before this one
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
  std::int64_t linearized_steps = 0;        ///< those of the steps that took linearised sweeps
  std::int64_t local_steps = 0;             ///< and those that were left to local steps
  std::int64_t element_solves = 0;          ///< rejected steps included
  double solve_seconds = 0;                 ///< CPU time of set-up and stepping
  std::vector<double> active_sum{};         ///< per level, over the steps
  std::vector<std::int64_t> level_steps{};  ///< that each level has taken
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

}  // namespace coppice
