#pragma once

#include <functional>
#include <vector>

#include "mesh/element.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// The choices that hold for a whole run: what the settings give, and what the tolerance decides for them.
struct Plan {
  /// Every level that the run may use. Free nodes start at the number given here.
  std::vector<LevelShape> levels;
  bool free_nodes = false;
  Coupling coupling = kDefaultCoupling;
  bool free_sweeper = false;
  int cycles = 0;  ///< the V-cycles for which steps are sized
  /// The tolerance that round-off allows, and the L2 norm against which round-off is measured.
  double tolerance = 0;
  double norm = 0;
  /// The data have jumps that no viscosity smooths.
  bool discontinuous = false;
  /// The most levels that a shock may take. Smooth initial data may take more.
  int shock_depth = 0;

  /// The most levels of a run whose initial data took `initial_depth`.
  [[nodiscard]] int depth_limit(int initial_depth) const;
};

/// The spatial estimates of the initial data on a uniform grid.
struct Survey {
  double share_above = 0;  ///< of the elements, above the threshold
  double total = 0;        ///< the root sum of squares
};

/// What planning for a tolerance knows of a problem.
struct DataReport {
  double volume = 1;
  double reach = 1;  ///< the greatest distance of a point from the origin, over the length of the domain
  double scale = 0;  ///< the greatest magnitude of the first variable, in the initial and the boundary data
  /// Jumps in the initial data that no viscosity smooths.
  bool has_lasting_jumps = false;
  bool forms_shocks = false;
  bool viscous = false;
  bool has_source = false;
  std::function<Survey(int elements, int degree, double threshold)> survey{};
};

[[nodiscard]] Plan plan_from_lists(const Settings& settings);
/// docs/tolerance.md has the rules.
[[nodiscard]] Plan plan_from_tolerance(const Settings& settings, const DataReport& data);

}  // namespace coppice
