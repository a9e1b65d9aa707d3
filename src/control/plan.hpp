#pragma once

#include <cmath>
#include <vector>

#include "control/data_report.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// At shocks, explicit convection is used only up to this ratio of the largest to the smallest density. Near
/// a vacuum a small error in the momentum is a large velocity, which only the Lax-Wendroff term damps.
inline constexpr double kMaxExplicitContrast = 3000;

/// The choices that hold for a whole run: what the settings give, and what the tolerance decides for them.
struct Plan {
  /// Every level that the run may use. Free nodes start at the number given here.
  std::vector<LevelShape> levels;
  bool free_nodes = false;
  Coupling coupling = kDefaultCoupling;
  bool free_coupling = false;  ///< implicit steps without shocks take the leaves whenever that is faster
  bool free_sweeper = false;
  bool free_explicit = false;                     ///< the steps are explicit whenever that is faster
  SweeperKind default_sweeper = kDefaultSweeper;  ///< used if the sweeper is neither free nor given
  int cycles = 0;                                 ///< the V-cycles for which steps are sized
  /// The tolerance that round-off allows, and the L2 norm against which round-off is measured.
  double tolerance = 0;
  double norm = 0;
  double scale = 0;  ///< as in DataReport
  /// The digits that the tolerance, or else the threshold, asks for, relative to the size of the data.
  double digits = 0;
  Growth growth{};  ///< as in DataReport
  /// The rounding of x has raised the tolerance, or has limited the levels.
  bool rounding_sets_tolerance = false;
  bool rounding_sets_depth = false;

  /// A larger jump in the data is a discontinuity, unless viscosity smooths it. The mesh resolves a smaller
  /// jump.
  double min_jump = HUGE_VAL;
  bool starts_at_shock = false;  ///< the initial data have such a discontinuity
  /// The limit on the levels at a shock, and the nodes that a shock needs. Smooth data may take more of both.
  int shock_depth = 0;
  int shock_nodes = 0;
  /// Unless their steps are explicit, shocks take the IMEX sweeps of Adams and Bashforth, and with
  /// `local_at_shock` local steps, in place of the sweeper and the coupling above.
  bool imex_at_shock = false;
  bool local_at_shock = false;
  /// An element in the shock region is refined if its last modes times its width exceed this.
  double shock_threshold = 0;

  /// The accuracy to aim at in the initial data: the tolerance, lowered by how much reactions will magnify
  /// errors until `end`.
  [[nodiscard]] double first_aim(double end) const;
  /// The limit on the levels at a shock in a run whose initial data took `initial_depth`.
  [[nodiscard]] int shock_limit(int initial_depth) const;
};

/// The plan of a run without a tolerance. `norm` is a typical L2 norm of the solution.
[[nodiscard]] Plan plan_from_lists(const Settings& settings, double norm);
/// The plan of a run with a tolerance. docs/tolerance.md has the rules.
[[nodiscard]] Plan plan_from_tolerance(const Settings& settings, const DataReport& data);

}  // namespace coppice
