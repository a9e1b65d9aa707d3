#pragma once

#include "multilevel/level.hpp"

namespace coppice {

/// What the nodes of a step miss of the sources and the boundary data. The solution alone cannot tell: it
/// never sees a pulse between two nodes, and it looks smooth across a switch.
class ForcingError {
 public:
  /// `scales` are the typical magnitudes of the components.
  ForcingError(const Problem& problem, double end, const PointState& scales);

  /// About the L2 error, in units of the first variable, on the leaves of a level whose slab holds the step
  /// from `time`. `speed` is max|λ|.
  [[nodiscard]] double of(const Level& level, double time, double speed);

 private:
  struct Sample {
    double time;
    double weight;
  };

  /// Sets `rule_` to a finer quadrature of the step, less that of the nodes.
  void compare_rules(const Slab& slab, double time);
  [[nodiscard]] double of_sources(const Grid& grid) const;
  [[nodiscard]] double of_boundary(const Level& level, Side side, double speed) const;

  const Problem& problem_;
  double longest_panel_;
  PointState weights_{};
  std::vector<Sample> rule_;
};

}  // namespace coppice
