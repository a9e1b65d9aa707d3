#pragma once

#include <vector>

namespace coppice {

/// What an attempt at a step showed on one level. Errors are L2 norms over its leaves.
struct LevelReport {
  int nodes = 0;
  double truncation = 0;   ///< the estimate of the collocation's error
  double missed_data = 0;  ///< what the nodes in time missed of the sources and the boundary data
  double spatial = 0;
  double worst_leaf = 0;  ///< the greatest spatial estimate of one leaf
  double worst_leaf_with_boundary_data = 0;
  /// ν Δt / δ², for the spacing δ of the points. Above 1, diffusion reaches beyond a point within the step.
  double stiffness = 0;
};

/// All that the policies know of an attempt at a step.
struct StepReport {
  std::vector<LevelReport> levels{};  ///< those in use
  bool has_shock = false;             ///< on the finest of them
  double damping = 0;                 ///< the rate at which diffusion removes the errors of this step

  [[nodiscard]] int depth() const { return static_cast<int>(levels.size()); }
};

}  // namespace coppice
