#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "estimators/options.hpp"
#include "multilevel/options.hpp"
#include "physics/problem.hpp"
#include "space/options.hpp"
#include "space/traits.hpp"
#include "time/options.hpp"

namespace coppice {

inline constexpr int kMaxLevels = kLineTraits.max_levels;
inline constexpr double kMaxSteps = 1e9;
/// The largest number of nodes that a tolerance chooses. The tightest tolerance that round-off allows asks
/// for this many.
inline constexpr int kMaxPlannedNodes = 7;

inline constexpr int kDefaultMaxLevels = 16;
inline constexpr Coupling kDefaultCoupling = Coupling::cycles;
inline constexpr SweeperKind kDefaultSweeper = SweeperKind::si1;
inline constexpr int kDefaultCycles = 2;
inline constexpr Start kDefaultStart = Start::fmg1;
inline constexpr int kPostSweepsWithTolerance = 1;
inline constexpr double kDefaultRefine = 1e-6;
inline constexpr double kRefinePerCoarsen = 1000;

/// The predictor has order 1, and each sweep adds one, up to the order 2M - 1 of the collocation. Linearised
/// sweeps amplify some undamped waves until there have been 3M - 5 sweeps.
constexpr int default_sweeps(int nodes, SweeperKind sweeper) {
  return std::max(2 * nodes - 2, traits_of(sweeper).takes_jacobian ? 3 * nodes - 5 : 0);
}

/// At most one of `steps`, `step` and `cfl`; with none, the tolerance sets the steps.
struct TimeSettings {
  double end = 1;
  std::optional<std::int64_t> steps{};
  std::optional<double> step{};
  /// Δt = cfl h / ((P + 1) max|λ|) on the finest level in use.
  std::optional<double> cfl{};
  /// The first and the longest free step are fractions of span(). This factor shortens both.
  double step_scale = 1;

  std::vector<double> stops{};  ///< times at which a step ends, unless the steps are given

  /// Whether the steps are the same whatever the waves do.
  [[nodiscard]] bool is_given() const { return steps || step; }
  [[nodiscard]] bool is_free() const { return !is_given() && !cfl; }
  /// The time of which the first and the longest free step are fractions.
  [[nodiscard]] double span() const { return step_scale * end; }
};

/// Each list has one entry per level, coarsest first, or one entry for all levels, or none to leave the
/// choice to the tolerance. With a tolerance, if no list has several entries, the entry of `elements` is the
/// base mesh.
struct LevelSettings {
  std::vector<int> elements{};
  std::vector<int> degree{};
  std::vector<int> nodes{};  ///< not needed by the Runge-Kutta methods
  std::optional<int> max{};  ///< the largest number of levels that the tolerance may use

  /// The levels that the lists spell out.
  [[nodiscard]] int listed() const {
    return static_cast<int>(std::max({elements.size(), degree.size(), nodes.size(), std::size_t{1}}));
  }
};

/// A level's entry in such a list. The last one holds for all further levels.
inline int entry_for(int level, const std::vector<int>& list, int if_empty) {
  return list.empty() ? if_empty : list[std::min<std::size_t>(level, list.size() - 1)];
}

/// Whether a sweeper is given, and is a linearised one.
inline bool takes_jacobian(const std::optional<SweeperKind>& sweeper) {
  return sweeper && traits_of(*sweeper).takes_jacobian;
}

/// What is left empty is chosen from the tolerance or, without one, takes the default named here.
struct MethodSettings {
  IntegratorKind integrator = IntegratorKind::sdc;
  std::optional<Coupling> coupling{};      ///< kDefaultCoupling
  std::optional<SweeperKind> sweeper{};    ///< Settings::default_sweeper()
  std::optional<SweeperKind> predictor{};  ///< `sweeper`
  std::optional<int> sweeps{};             ///< default_sweeps()
  std::optional<int> cycles{};             ///< kDefaultCycles
  std::optional<Start> start{};            ///< kDefaultStart
  CycleOptions cycle{};
  TransferOptions transfer{};

  /// Whether the settings ask for explicit sweeps.
  [[nodiscard]] bool is_explicit() const {
    return integrator == IntegratorKind::sdc && sweeper && traits_of(*sweeper).is_explicit;
  }
};

struct AdaptivitySettings {
  Criterion criterion = Criterion::estimator;
  std::optional<double> refine{};   ///< from the tolerance, or else kDefaultRefine
  std::optional<double> coarsen{};  ///< `refine` over kRefinePerCoarsen
  EstimatorOptions estimator{};
};

/// The output that a run must provide besides at its stops and the ends of its steps. With local steps the
/// levels keep only their last step, so they must know this beforehand. The schedule never changes the
/// solution.
struct OutputSchedule {
  std::vector<double> times{};  ///< in order
  std::vector<Point> probes{};  ///< points of the domain, each sampled after every step of its own leaf
  bool strips = false;          ///< whether to keep all leaves over all their steps
};

/// All that defines a run. validate() checks it.
struct Settings {
  Problem problem{};
  TimeSettings time{};
  std::optional<double> tolerance{};
  LevelSettings levels{};
  MethodSettings method{};
  SpaceOptions space{};
  AdaptivitySettings adaptivity{};
  bool verify = false;  ///< a Job measures the error, and repeats the run until it meets the tolerance
  OutputSchedule output_schedule{};

  [[nodiscard]] const SpaceTraits& space_traits() const { return coppice::space_traits(problem.dimension()); }
  /// Whether the solver and the nodes suit linearised sweeps.
  [[nodiscard]] bool allow_linearized() const {
    return space_traits().has_direct_solver && space.linear_solver == LinearSolver::direct &&
           entry_for(kMaxLevels, levels.nodes, 0) <= kMaxLinearizedNodes;
  }

  /// Whether a tolerance is free to choose the sweeper, the coupling, the nodes and the size of each step.
  [[nodiscard]] bool leaves_method_open() const {
    const bool keeps_cycles = method.coupling ? method.coupling == Coupling::cycles : levels.listed() > 1;
    return tolerance && !keeps_cycles && !method.sweeper && !method.predictor && !method.sweeps &&
           levels.nodes.empty() && time.is_free();
  }
  [[nodiscard]] SweeperKind default_sweeper() const {
    return problem.equation && problem.needs_jacobian() && allow_linearized() ? SweeperKind::linearized
                                                                              : kDefaultSweeper;
  }
};

}  // namespace coppice
