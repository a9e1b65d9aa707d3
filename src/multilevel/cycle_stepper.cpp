#include "multilevel/mlsdc.hpp"
#include "multilevel/stepper.hpp"

namespace coppice {
namespace {

class CycleStepper final : public Stepper {
 public:
  CycleStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
               const CycleOptions& options, Timers* timers)
      : hierarchy_(hierarchy), timers_(timers), mlsdc_(hierarchy, predictor, corrector, options) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{hierarchy_.in_use(), time, end};
    const Start start = timed(timers_, Phase::prepare, [&] { return supervisor.begin(group); });
    timed(timers_, Phase::prepare, [&] { hierarchy_.begin_step(time, group.step()); });
    mlsdc_.solve(group, start, supervisor, timers_);
    timed(timers_, Phase::finish, [&] { mlsdc_.finish(group.levels); });
    supervisor.inspect(group);
    supervisor.estimate(group);
  }

  void commit(double time, double end, Supervisor& supervisor) override {
    hierarchy_.end_step(solved());
    supervisor.record_step({solved(), time, end}, *this);
  }

  [[nodiscard]] LevelSpan solved() const override { return hierarchy_.in_use(); }

 private:
  Hierarchy& hierarchy_;
  Timers* timers_;
  Mlsdc mlsdc_;
};

}  // namespace

std::unique_ptr<Stepper> make_cycle_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Timers* timers) {
  return std::make_unique<CycleStepper>(hierarchy, predictor, corrector, options, timers);
}

}  // namespace coppice
