#include "multilevel/stepper.hpp"
#include "time/runge_kutta.hpp"

namespace coppice {
namespace {

class RungeKuttaStepper final : public Stepper {
 public:
  RungeKuttaStepper(IntegratorKind kind, Level& level, Timers* timers)
      : level_(level), timers_(timers), method_(level.dg, kind) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{solved_, time, end};
    static_cast<void>(supervisor.begin(group));
    time_ = time;
    timed(timers_, Phase::iterate, [&] { solve(group.step()); });
    supervisor.inspect(group);
    supervisor.estimate(group);
  }

  void commit(double time, double end, Supervisor& supervisor) override {
    level_.keep_non_negative();
    level_.state.assign(level_.slab.u.back());
    supervisor.record_step({solved_, time, end}, *this);
  }

  [[nodiscard]] LevelSpan solved() const override { return solved_; }

  /// Takes a shorter step from the same start, so that the result has the order of the method.
  void interpolate(double tau, LevelSpan /*levels*/, std::span<Field> u) override {
    set_times(tau * level_.slab.step());
    method_.advance(level_.slab.u[0], tau * level_.slab.step(), u[0]);
    level_.dg.take_element_solves();
  }

  [[nodiscard]] double source_integral(const Level& /*level*/, int component) const override {
    double sum = 0;
    for (int stage = 0; const double weight : method_.source_weights())
      sum += weight * level_.dg.sources().integral(stage++, component);
    return level_.slab.step() * sum;
  }

 private:
  void solve(double step) {
    Slab& slab = level_.slab;
    set_times(step);
    level_.dg.begin_step(level_.state, step, level_.grid);
    slab.begin(level_.state, step);
    method_.advance(slab.u[0], step, slab.u.back());
    slab.applied_flux.assign(method_.applied_flux());
    level_.dg.end_step(slab.u[0], step, slab.u.back(), slab.applied_flux);
    level_.previous_end.assign(slab.u.back());
  }

  void set_times(double step) {
    times_.clear();
    for (const double fraction : method_.stage_times()) times_.push_back(time_ + fraction * step);
    level_.dg.set_times(times_);
  }

  Level& level_;
  std::array<Level*, 1> solved_{&level_};
  Timers* timers_;
  RungeKutta method_;
  double time_ = 0;
  std::vector<double> times_;
};

}  // namespace

std::unique_ptr<Stepper> make_runge_kutta_stepper(Level& level, IntegratorKind kind, Timers* timers) {
  return std::make_unique<RungeKuttaStepper>(kind, level, timers);
}

}  // namespace coppice
