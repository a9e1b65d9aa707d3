#pragma once

#include <memory>

#include "multilevel/stepper.hpp"

namespace coppice::test {

/// Takes steps of a given size on the leaves of a hierarchy, without a controller.
class LeafSteps final : private Supervisor {
 public:
  /// An implicit sweeper makes `sweeps` sweeps. Without a `rule`, explicit sweeps take that of the highest
  /// order on the nodes of the hierarchy.
  LeafSteps(Hierarchy& hierarchy, SweeperKind sweeper, int sweeps, const ExplicitRule* rule = nullptr)
      : sweeps_(sweeps),
        stepper_(traits_of(sweeper).is_explicit
                     ? make_explicit_leaf_stepper(
                           hierarchy,
                           *(rule != nullptr ? rule : find_explicit_rule(hierarchy[0].slab.nodes())), nullptr)
                     : make_leaf_stepper(hierarchy, sweeper, sweeper, nullptr)) {}

  void take(double time, double step) {
    stepper_->advance(time, time + step, *this);
    stepper_->commit(time, time + step, *this);
  }

 private:
  Start begin(const LevelGroup& /*group*/) override { return Start::predictor; }
  bool keep_iterating(const LevelGroup& /*group*/, int done) override { return done < sweeps_; }
  void inspect(const LevelGroup& /*group*/) override {}
  void estimate(const LevelGroup& /*group*/) override {}
  void record_step(const LevelGroup& /*group*/, Stepper& /*stepper*/) override {}

  int sweeps_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace coppice::test
