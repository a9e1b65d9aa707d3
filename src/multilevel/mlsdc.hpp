#pragma once

#include <memory>
#include <vector>

#include "multilevel/options.hpp"
#include "multilevel/transfer_visitors.hpp"
#include "time/sweeper.hpp"

namespace coppice {

/// Solves the collocation problem of one step on a hierarchy: by V-cycles, or by plain sweeps if only one
/// level is in use. After Hierarchy::begin_step, call start(), iterate() as often as wanted, and finish().
/// With several levels iterate() must be called at least once.
class Mlsdc {
 public:
  Mlsdc(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, const CycleOptions& options);

  /// Gives every level in use its first values.
  void start(Start kind);
  void iterate();
  /// Leaves the solution of the step in u_M of every level.
  void finish();

 private:
  struct Sweepers {
    std::unique_ptr<Sweeper> predictor;
    std::unique_ptr<Sweeper> corrector;
  };

  void v_cycle(int top);
  /// What a start does on a level before the next one draws on it.
  void improve(int level, Start kind);
  void predict(int level) { sweepers_[level].predictor->predict(hierarchy_[level].slab); }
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
