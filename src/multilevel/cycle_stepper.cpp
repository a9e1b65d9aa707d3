#include "multilevel/mlsdc.hpp"
#include "multilevel/stepper.hpp"

namespace coppice {
namespace {

class CycleStepper final : public Stepper {
 public:
  CycleStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
               const CycleOptions& options, Profiler* profiler)
      : hierarchy_(hierarchy), profiler_(profiler), mlsdc_(hierarchy, predictor, corrector, options) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{hierarchy_.in_use(), time, end};
    const Start start = timed(profiler_, Phase::prepare, [&] { return supervisor.begin(group); });
    timed(profiler_, Phase::prepare, [&] { hierarchy_.begin_step(time, group.step()); });
    mlsdc_.solve(group, start, supervisor, profiler_);
    timed(profiler_, Phase::finish, [&] { mlsdc_.finish(group.levels); });
    supervisor.inspect(group);
    supervisor.rate(group);
  }

  void commit(double time, double end, Supervisor& supervisor) override {
    hierarchy_.end_step(solved());
    supervisor.book({solved(), time, end}, *this);
  }

  [[nodiscard]] Solved solved() const override { return hierarchy_.in_use(); }

 private:
  Hierarchy& hierarchy_;
  Profiler* profiler_;
  Mlsdc mlsdc_;
};

}  // namespace

std::unique_ptr<Stepper> make_cycle_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Profiler* profiler) {
  return std::make_unique<CycleStepper>(hierarchy, predictor, corrector, options, profiler);
}

}  // namespace coppice
