#pragma once

#include <vector>

#include "control/plan.hpp"
#include "control/state.hpp"

namespace coppice {

/// What the controller knows of the problem.
struct ProblemFacts {
  double length = 1;  ///< the Grid::width of any level, times the divisions of its LevelShape
  /// The viscosity that acts on all components. A diffusion matrix does not count: it leaves the density of a
  /// gas undamped.
  double viscosity = 0;
  bool viscous = false;  ///< there is such a viscosity, or a diffusion matrix
  int components = 1;
  bool captures_shocks = false;
  bool keeps_positive = false;
  bool reacts = false;
  /// A boundary responds to the state, or is the axis of a flow. Either is stiff for SI(1) at any step.
  bool stiff_boundary = false;
  // These four are what space/spectrum.hpp needs to bound an explicit step.
  bool upwinds = true;
  bool upwinds_sound = false;  ///< the law has a momentum, and a Riemann solver of its own that upwinds
  double explicit_penalty = 1;
  double axes_weight = 1;          ///< the largest Σ (Grid::width / h)², over the axes of an element
  std::vector<double> switches{};  ///< the times at which a free step ends, in order
};

/// All that the parts of the control read. Only the Controller changes it.
struct ControlContext {
  const Settings& settings;
  const Plan& plan;
  ProblemFacts facts;
  ControlState state{};
  /// The levels that fit into the memory. A checkpoint does not keep this limit, since the run may be resumed
  /// with more memory.
  int affordable_depth = kMaxLevels;

  // These hold for the current step.
  double aim = 0;          ///< the tolerance, lowered by how much the rest of the run will magnify errors
  double compression = 0;  ///< the rate at which waves that may break close in on each other
  double contrast = 1;     ///< the largest mean of a positive variable over its smallest

  /// Whether a step that breaks down is repeated with a shorter one. If a given step size makes a smooth
  /// solution blow up, it has spoilt the earlier steps too, so a repeat would not help.
  [[nodiscard]] bool retries() const {
    return facts.captures_shocks || facts.keeps_positive || facts.reacts || settings.time.is_free();
  }
  /// Whether the settings ask for explicit steps, or leave them to the tolerance.
  [[nodiscard]] bool allows_explicit_steps() const {
    return settings.method.is_explicit() || plan.free_explicit;
  }
};

}  // namespace coppice
