#pragma once

#include <memory>
#include <vector>

#include "multilevel/options.hpp"
#include "multilevel/supervisor.hpp"
#include "multilevel/transfer_visitors.hpp"
#include "runtime/timers.hpp"
#include "time/sweeper.hpp"

namespace coppice {

/// Solves the collocation problem of one step on successive levels: by V-cycles, or by plain sweeps on a
/// single one. After Hierarchy::begin_step, call start(), iterate() as often as wanted, and finish(). With
/// several levels iterate() must be called at least once. The caller sets the frozen elements of the coarsest
/// level.
class Mlsdc {
 public:
  Mlsdc(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, const CycleOptions& options);

  /// Gives each of the levels its first values.
  void start(LevelSpan levels, Start kind);
  void iterate(LevelSpan levels, Cycle cycle = Cycle::full);
  /// Calls start(), then iterate() as often as the supervisor wants, and applies shock capturing.
  void solve(const LevelGroup& group, Start kind, Supervisor& supervisor, Timers* timers);
  /// Leaves the solution of the step in u_M of each of the levels.
  void finish(LevelSpan levels);

 private:
  struct Sweepers {
    std::unique_ptr<Sweeper> predictor;
    std::unique_ptr<Sweeper> corrector;
  };

  void v_cycle(int bottom, int top, Cycle cycle);
  [[nodiscard]] bool presmooths(int level, Cycle cycle) const;
  /// Improves the first values of a level, by sweeps or V-cycles, before the next level interpolates them.
  void improve(int bottom, int level, Start kind);
  void sweep(int level, int count);

  Hierarchy& hierarchy_;
  SweeperKind predictor_;
  SweeperKind corrector_;
  CycleOptions options_;
  std::vector<Sweepers> sweepers_;
  ProjectionVisitor project_solution_;
  RestrictionVisitor compose_forcing_;
  InterpolationVisitor interpolate_;
  ClosingVisitor close_;
};

}  // namespace coppice
