#include "multilevel/stepper.hpp"

#include "multilevel/mlsdc.hpp"
#include "time/runge_kutta.hpp"

namespace coppice {
namespace {

class MlsdcStepper final : public Stepper {
 public:
  MlsdcStepper(const MethodSettings& method, Hierarchy& hierarchy, Profiler* profiler)
      : hierarchy_(hierarchy),
        profiler_(profiler),
        mlsdc_(hierarchy, method.predictor.value_or(method.sweeper), method.sweeper, method.cycle) {}

  int advance(double time, double step, Start start, const KeepIterating& keep_iterating) override {
    timed(Phase::prepare, [&] { hierarchy_.begin_step(time, step); });
    timed(Phase::start, [&] { mlsdc_.start(start); });
    int done = 0;
    timed(Phase::iterate, [&] {
      for (; keep_iterating(done); ++done) mlsdc_.iterate();
    });
    timed(Phase::finish, [&] { mlsdc_.finish(); });
    return done;
  }

  void interpolate(int level, double tau, Field& u) override { hierarchy_[level].slab.interpolate(tau, u); }

  [[nodiscard]] double produced(int l, int component) const override {
    const Level& level = hierarchy_[l];
    double sum = 0;
    for (int m = 1; m <= level.slab.nodes(); ++m) {
      sum += level.slab.source_weights[m - 1] * level.space.sources().integral(m, component);
    }
    return sum;
  }

 private:
  template <class Work>
  void timed(Phase phase, Work work) {
    const PhaseScope scope(profiler_, phase);
    work();
  }

  Hierarchy& hierarchy_;
  Profiler* profiler_;
  Mlsdc mlsdc_;
};

/// Works on a hierarchy of one level, whose slab only holds the two ends of the step.
class RungeKuttaStepper final : public Stepper {
 public:
  RungeKuttaStepper(IntegratorKind kind, Level& level, Profiler* profiler)
      : level_(level), profiler_(profiler), method_(level.space, kind) {}

  int advance(double time, double step, Start /*start*/, const KeepIterating& /*keep_iterating*/) override {
    const PhaseScope scope(profiler_, Phase::iterate);
    Slab& slab = level_.slab;
    time_ = time;
    level_.space.begin_step(level_.state, step, level_.grid);
    slab.begin(level_.state, step);
    run(step, slab.u.back());
    slab.applied_flux.assign(method_.applied_flux());
    level_.previous_end.assign(slab.u.back());
    return 0;
  }

  /// A shorter step from the same start has the order of the method.
  void interpolate(int /*level*/, double tau, Field& u) override {
    run(tau * level_.slab.step(), u);
    level_.space.take_element_solves();
  }

  [[nodiscard]] double produced(int /*level*/, int component) const override {
    double sum = 0;
    for (int stage = 0; const double weight : method_.source_weights()) {
      sum += weight * level_.space.sources().integral(stage++, component);
    }
    return level_.slab.step() * sum;
  }

 private:
  void run(double step, Field& u) {
    times_.clear();
    for (const double fraction : method_.stage_times()) times_.push_back(time_ + fraction * step);
    level_.space.set_times(times_);
    method_.advance(level_.slab.u[0], step, u);
  }

  Level& level_;
  Profiler* profiler_;
  RungeKutta method_;
  double time_ = 0;
  std::vector<double> times_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const MethodSettings& method, Hierarchy& hierarchy,
                                      Profiler* profiler) {
  if (method.integrator == IntegratorKind::sdc)
    return std::make_unique<MlsdcStepper>(method, hierarchy, profiler);
  return std::make_unique<RungeKuttaStepper>(method.integrator, hierarchy[0], profiler);
}

}  // namespace coppice
