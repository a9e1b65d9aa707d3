#pragma once

#include <cmath>

#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "space/timeline.hpp"

namespace coppice {

/// A problem on its domain, before any mesh is chosen.
class Domain {
 public:
  /// The problem must outlive the domain. Throws Breakdown.
  explicit Domain(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }

  [[nodiscard]] double volume() const { return problem_.volume(); }
  /// A typical magnitude of each conserved variable, by the initial state.
  [[nodiscard]] const PointState& scales() const { return scales_; }
  /// The smallest diffusivity of any variable in the initial state, divided by its capacity.
  [[nodiscard]] double diffusivity() const { return diffusivity_; }
  [[nodiscard]] Timeline timeline(double end) const;

 private:
  const Problem& problem_;
  PointState scales_{};
  double diffusivity_ = HUGE_VAL;
};

}  // namespace coppice
