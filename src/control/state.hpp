#pragma once

#include <cstdint>
#include <vector>

#include "control/growth.hpp"

namespace coppice {

/// What the choice of explicit steps carries from one step to the next.
struct ExplicitState {
  // The ExplicitRule in use. Both are 0 while the steps are implicit.
  int nodes = 0;
  int sweeps = 0;
  bool local = false;  ///< the levels take steps of their own
  // These two are as in ExplicitAccuracy.
  double accurate_step = 0;
  double frequency = 0;
  double shock_stiffness = -1;  ///< as in SlabReport; negative until a step has measured it
  double reaction_rate = 0;     ///< as in StepReport
  // The size of the last implicit step, and its work in right-hand sides.
  double implicit_step = 0;
  double implicit_work = 0;
  double stages_to_retry = 0;  ///< the stages that are left until implicit steps are tried again
};

/// What the controller carries from one step to the next. A checkpoint stores it by these names.
struct ControlState {
  double planned_end = 0;  ///< the end time for which the plan was made; a resumed run may have a later one
  int depth_limit = 0;     ///< the largest number of levels that may be in use
  double data_bound = 0;   ///< what the initial data, boundaries and sources allow max|u| to reach
  double boundary_speed = 0;  ///< max|λ| of the last boundary data
  double ceiling = 0;         ///< the step to stay under after a breakdown; 0 if there is none
  double failed_step = 0;     ///< the step whose breakdown set the ceiling
  bool limited = false;       ///< the positivity limiter has acted on the finest level in use

  // With a tolerance.
  double step = 0;           ///< the step to try next, on the finest level in use
  std::vector<int> nodes{};  ///< the nodes of each level in the next step
  double unresolved = 0;     ///< the recent spatial error that no refinement may remove
  double space_error = 0;    ///< the estimated spatial error of the last step
  double damping = 0;        ///< the rate at which diffusion removes errors
  Growth growth{};
  double grown = 0;    ///< the largest of the earlier errors, as the reactions have magnified it
  double norm = 0;     ///< the L2 norm of the solution; kept only with reactions
  double forgone = 0;  ///< as in StepDecision
  double driven = 0;   ///< as in StepReport
  std::int64_t semi_implicit_steps = 0;  ///< the steps of SI(1) so far, where the sweeper is free
  int caution = 0;                       ///< as in StepDecision
  int shock_limit = 0;                   ///< the limit on the levels while there is a shock region
  /// What is left of the errors of the steps that missed their budgets, and of the meshes that lacked levels.
  double missed_in_time = 0;
  double missed_in_space = 0;
  /// The bytes that a mesh would have needed for its last level, and those that the run had. Both are 0
  /// unless a mesh has been refused for that reason.
  double memory_needed = 0;
  double memory_available = 0;
  bool at_shock = false;      ///< the shock region is not empty
  bool linearized = false;    ///< the choice of the sweeper, where that is free
  bool on_leaves = true;      ///< the choice of the coupling of implicit steps, where that is free
  bool keeps_cycles = false;  ///< the run is from a version in which a tolerance did not choose the coupling
  bool hit_round_off = false;
  ExplicitState explicit_steps{};
};

}  // namespace coppice
