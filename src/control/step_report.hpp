#pragma once

#include <vector>

#include "control/growth.hpp"

namespace coppice {

// Errors are L2 norms over the leaves.

/// What an attempt at a step showed in space, on one level.
struct LevelReport {
  double spatial = 0;
  double worst_leaf = 0;  ///< the largest indicator of one leaf outside the shock region
  double worst_leaf_with_boundary_data = 0;
};

/// What an attempt showed in time outside the shock region, on one level or on the leaves as one mesh.
struct SlabReport {
  int nodes = 0;
  double truncation = 0;  ///< the collocation's error, by the spectrum in time
  // After linearised sweeps, the collocation's error by the defect: the part that the next step will not
  // damp, and the whole error with its stiff modes.
  double undamped_error = 0;
  double stiff_error = 0;
  double missed_data = 0;  ///< what the nodes in time missed of the sources and the boundary data
  /// ν Δt / δ², for the spacing δ of the points. Above 1, diffusion reaches beyond a point within the step.
  double stiffness = 0;
  // These two are set only after explicit sweeps, whose errors count as `undamped_error` and `stiff_error`.
  double frequency = 0;  ///< ω, the rate at which the solution turns
  /// What the artificial viscosity adds to the fastest rate, over the rate of convection.
  double shock_stiffness = 0;
};

/// All that the policies know of an attempt at a step.
struct StepReport {
  std::vector<LevelReport> levels{};  ///< one for each level in use
  std::vector<SlabReport> slabs{};    ///< one for each level in use, or one for the leaves
  bool has_shock = false;             ///< on the last of the slabs
  double damping = 0;                 ///< the rate at which diffusion removes the errors of this step
  double driven = 0;               ///< the largest change at a boundary with data, over the largest anywhere
  bool can_reuse_factors = false;  ///< a next step of the same size could reuse the factorisation

  // These are set only with reactions.
  double reaction_rate = 0;  ///< the rate of the fastest reaction
  Growth growth{};
  double norm = 0;  ///< the L2 norm of the solution
  // These two are as in StepInputs, at the end of explicit steps on the leaves, and otherwise 0.
  double speed = 0;
  double diffusivity = 0;

  [[nodiscard]] int depth() const { return static_cast<int>(levels.size()); }
};

}  // namespace coppice
