#include "multilevel/mlsdc.hpp"
#include "multilevel/stepper.hpp"

namespace coppice {
namespace {

class CycleStepper final : public Stepper {
 public:
  CycleStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
               const CycleOptions& options, Profiler* profiler)
      : hierarchy_(hierarchy), profiler_(profiler), mlsdc_(hierarchy, predictor, corrector, options) {}

  int advance(double time, double step, Start start, const KeepIterating& keep_iterating) override {
    timed(profiler_, Phase::prepare, [&] { hierarchy_.begin_step(time, step); });
    timed(profiler_, Phase::start, [&] { mlsdc_.start(start); });
    int done = 0;
    timed(profiler_, Phase::iterate, [&] {
      for (; keep_iterating(done); ++done) mlsdc_.iterate();
    });
    timed(profiler_, Phase::finish, [&] {
      for (Level* level : hierarchy_.in_use()) level->end_step();
      mlsdc_.finish();
    });
    return done;
  }

  void keep_non_negative() override {
    for (int l = hierarchy_.depth() - 1; l > 0; --l) {
      Link& link = hierarchy_.link(l);
      link.fine.keep_non_negative();
      for (int b = 0; b < link.fine.grid.batches; ++b)
        link.in_space.project(b, link.fine.slab.u.back()[b], link.coarse.grid.twig,
                              link.coarse.slab.u.back());
      link.coarse.dg.limit(link.coarse.slab.u.back());
    }
    hierarchy_[0].keep_non_negative();
  }

  [[nodiscard]] Solved solved() const override { return hierarchy_.in_use(); }

  void interpolate(double tau, std::span<Field> u) override {
    for (int l = 0; l < std::ssize(u); ++l) hierarchy_[l].slab.interpolate(tau, u[l]);
  }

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
