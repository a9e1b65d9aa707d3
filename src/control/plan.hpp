#pragma once

#include <vector>

#include "multilevel/level.hpp"
#include "settings/settings.hpp"
#include "space/line/data/initial_data.hpp"

namespace coppice {

/// The choices that hold for a whole run: what the settings give, and what the tolerance decides for them.
struct Plan {
  /// Every level that the run may use. Free nodes start at the number given here.
  std::vector<LevelShape> levels;
  bool free_nodes = false;
  int cycles = 0;  ///< the V-cycles for which steps are sized
  /// The tolerance that round-off allows, and the L2 norm against which round-off is measured.
  double tolerance = 0;
  double norm = 0;
  /// The data have jumps that no viscosity smooths.
  bool discontinuous = false;
  /// The most levels that a shock may take. Smooth initial data may take more.
  int shock_depth = 0;
};

/// The levels that the settings spell out, without regard to a tolerance.
[[nodiscard]] int listed_levels(const LevelSettings& levels);

/// `end` takes the place of the end time in the settings.
[[nodiscard]] Plan make_plan(const Settings& settings, const InitialData& data, double end);

/// The estimate above which a tolerance refines an element.
[[nodiscard]] double refine_threshold(double tolerance);

}  // namespace coppice
