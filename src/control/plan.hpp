#pragma once

#include <cmath>
#include <vector>

#include "control/data_report.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// Of a positive variable. Near a vacuum a small error in the momentum is a great velocity, which only the
/// Lax-Wendroff term damps.
inline constexpr double kMaxExplicitContrast = 3000;

/// The choices that hold for a whole run: what the settings give, and what the tolerance decides for them.
struct Plan {
  /// Every level that the run may use. Free nodes start at the number given here.
  std::vector<LevelShape> levels;
  bool free_nodes = false;
  Coupling coupling = kDefaultCoupling;
  bool free_sweeper = false;
  SweeperKind default_sweeper = kDefaultSweeper;  ///< where it is neither free nor given
  int cycles = 0;                                 ///< the V-cycles for which steps are sized
  /// The tolerance that round-off allows, and the L2 norm against which round-off is measured.
  double tolerance = 0;
  double norm = 0;
  double scale = 0;   ///< of DataReport
  double digits = 0;  ///< that the tolerance or else the threshold asks for, relative to the size of the data
  Growth growth{};    ///< of DataReport
  /// The rounding of x has raised the tolerance, or has limited the levels.
  bool rounding_sets_tolerance = false;
  bool rounding_sets_depth = false;

  /// A greater jump in the data that no viscosity smooths is a discontinuity. The mesh resolves a smaller
  /// one.
  double min_jump = HUGE_VAL;
  bool starts_at_shock = false;  ///< the initial data have one
  /// The most levels that a shock may take, and the nodes that it needs. Smooth data may take more of both.
  int shock_depth = 0;
  int shock_nodes = 0;
  /// Shocks take explicit sweeps, and with `local_at_shock` local steps, in place of the sweeper and the
  /// coupling above.
  bool explicit_at_shock = false;
  bool local_at_shock = false;
  double shock_threshold =
      0;  ///< above which an element in the shock region is refined, for its last modes times its width

  /// For the errors of the initial data, which grow with them until the end.
  [[nodiscard]] double first_aim(double end) const;
  /// The most levels at a shock in a run whose initial data took `initial_depth`.
  [[nodiscard]] int shock_limit(int initial_depth) const;
};

/// `norm` is a typical one of the solution.
[[nodiscard]] Plan plan_from_lists(const Settings& settings, double norm);
/// docs/tolerance.md has the rules.
[[nodiscard]] Plan plan_from_tolerance(const Settings& settings, const DataReport& data);

}  // namespace coppice
