#include "multilevel/leaf_transfer.hpp"
#include "time/sweeper.hpp"

namespace coppice {
namespace {

class LeafStepper final : public StepperOnLeaves {
 public:
  LeafStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, Timers* timers)
      : StepperOnLeaves(hierarchy, timers),
        predictor_(make_sweeper(predictor)),
        corrector_(make_sweeper(corrector)),
        linearized_(traits_of(predictor).takes_jacobian || traits_of(corrector).takes_jacobian) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{solved_, time, end};
    timed(timers_, Phase::prepare, [&] {
      solved_[0] = &hierarchy_.leaves();
      static_cast<void>(supervisor.begin(group));
      gather_leaves(hierarchy_).begin_step(time, group.step(), linearized_);
    });
    Level& leaves = *solved_[0];
    timed(timers_, Phase::start, [&] {
      predictor_->predict(leaves.slab);
      leaves.previous_end.assign(leaves.slab.u.back());
    });

    timed(timers_, Phase::iterate, [&] {
      for (int done = 0; supervisor.keep_iterating(group, done); ++done) {
        leaves.previous_end.assign(leaves.slab.u.back());
        corrector_->correct(leaves.slab);
      }
    });
    timed(timers_, Phase::finish, [&] {
      leaves.end_step();
      spread_end(hierarchy_);
    });
    supervisor.inspect(group);
    supervisor.estimate(group);
  }

  void interpolate(double tau, LevelSpan /*levels*/, std::span<Field> u) override {
    solved_[0]->slab.interpolate(tau, between_);
    solved_[0]->dg.limit(between_);
    spread_leaves(hierarchy_, between_, u);
  }

 private:
  std::unique_ptr<Sweeper> predictor_;
  std::unique_ptr<Sweeper> corrector_;
  bool linearized_;
  Field between_;  // scratch
};

}  // namespace

std::unique_ptr<Stepper> make_leaf_stepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
                                           Timers* timers) {
  return std::make_unique<LeafStepper>(hierarchy, predictor, corrector, timers);
}

}  // namespace coppice
