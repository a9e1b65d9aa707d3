#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "control/growth.hpp"
#include "mesh/element.hpp"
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

/// The spatial estimates of the initial data on a uniform grid.
struct Survey {
  double fraction_above = 0;  ///< of the elements, above the threshold
  double total = 0;           ///< the root sum of squares
};

/// What planning for a tolerance knows of a problem.
struct DataReport {
  double volume = 1;
  double length = 1;  ///< along x
  int dimension = 1;
  double elongation = 1;  ///< that length over the side of a square of the same area
  double reach = 1;       ///< the greatest distance of a point from the origin, over the length of the domain
  double scale =
      0;  ///< the greatest magnitude of the watched variables, in the initial and the boundary data
  /// The greatest jumps that no viscosity smooths: in the initial data, and entering later.
  double initial_jump = 0;
  double later_jump = 0;
  double smoothed_jump = 0;  ///< the greatest jump of the initial data, if viscosity smooths it
  double rounding = 0;       ///< the L2 error that the rounding of x gives the initial data
  bool viscous = false;
  bool moves = false;    ///< the equation has a flux
  double contrast = 1;   ///< the greatest value of a positive variable over its least
  int min_elements = 1;  ///< of the base
  double end = 0;        ///< of the run
  Growth growth{};       ///< of the initial data
  /// The coarsest level of a run that is resumed. It stays, whatever a later version would choose.
  std::optional<LevelShape> base{};
  std::function<Survey(int elements, int degree, double threshold)> survey{};
};

/// `norm` is a typical one of the solution.
[[nodiscard]] Plan plan_from_lists(const Settings& settings, double norm);
/// docs/tolerance.md has the rules.
[[nodiscard]] Plan plan_from_tolerance(const Settings& settings, const DataReport& data);

}  // namespace coppice
