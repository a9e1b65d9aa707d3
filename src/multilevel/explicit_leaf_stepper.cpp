#include "multilevel/leaf_transfer.hpp"
#include "time/explicit_sweeps.hpp"

namespace coppice {
namespace {

/// An explicit step costs less than adapting the mesh and estimating the errors does. So an attempt consists
/// of several equal *substeps* on one mesh, and the last one stands for all in the estimates.
class ExplicitLeafStepper final : public StepperOnLeaves {
 public:
  ExplicitLeafStepper(Hierarchy& hierarchy, const ExplicitRule& rule, Timers* timers)
      : StepperOnLeaves(hierarchy, timers), sweeps_(rule) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{solved_, time, end};
    timed(timers_, Phase::prepare, [&] {
      solved_[0] = &hierarchy_.leaves();
      static_cast<void>(supervisor.begin(group));
      Leaves& gathered = gather_leaves(hierarchy_);
      gathered.slab.u[0].assign(gathered.state);
    });
    Level& leaves = *solved_[0];
    time_ = time, end_ = end, substeps_ = supervisor.substeps(), done_ = 0;
    while (done_ + 1 < substeps_) {
      timed(timers_, Phase::iterate, [&] { pass_substep(); });
      supervisor.record_substep(substep(done_ - 1), *this);
    }
    const LevelGroup last = substep(done_);
    timed(timers_, Phase::iterate, [&] { solve(last.step(), {true, &leaves.previous_end}); });
    timed(timers_, Phase::finish, [&] { spread_end(hierarchy_); });
    supervisor.inspect(last);
    supervisor.estimate(group);
  }

  /// Takes the substeps again, and shortens the one that holds τ. So the result has the order of the rule,
  /// and times that come in order cost one pass together.
  void interpolate(double tau, LevelSpan /*levels*/, std::span<Field> u) override {
    const double time = std::lerp(time_, end_, tau);
    if (time < substep(done_).time) rewind();
    while (done_ + 1 < substeps_ && substep(done_).end <= time) pass_substep();
    Level& leaves = *solved_[0];
    const double rest = time - substep(done_).time;
    if (rest > 0) solve(rest, {});
    spread_leaves(hierarchy_, rest > 0 ? leaves.slab.u.back() : leaves.slab.u[0], u);
    leaves.dg.take_element_solves();
  }

 private:
  [[nodiscard]] LevelGroup substep(int k) const {
    const auto after = [&](int count) {
      return std::lerp(time_, end_, static_cast<double>(count) / substeps_);
    };
    return {solved_, after(k), after(k + 1)};
  }

  void rewind() {
    done_ = 0;
    gather_start(hierarchy_);
  }

  /// Takes a step of this size from the start of the current substep.
  void solve(double step, ExplicitSweeps::Extras extras) {
    Level& leaves = *solved_[0];
    leaves.prepare_explicit(substep(done_).time, step, sweeps_.rule(), done_ > 0);
    sweeps_.advance(leaves.slab, step, extras);
    leaves.end_step(extras.previous_end != nullptr);
  }

  /// Takes a whole substep, and makes its end the start of the next.
  void pass_substep() {
    Level& leaves = *solved_[0];
    solve(substep(done_).step(), {});
    leaves.keep_non_negative();
    std::swap(leaves.slab.u[0], leaves.slab.u.back());
    ++done_;
  }

  ExplicitSweeps sweeps_;

  // The current attempt.
  double time_ = 0;
  double end_ = 0;
  int substeps_ = 1;
  int done_ = 0;  // the substeps that lie before u_0 of the slab
};

}  // namespace

std::unique_ptr<Stepper> make_explicit_leaf_stepper(Hierarchy& hierarchy, const ExplicitRule& rule,
                                                    Timers* timers) {
  return std::make_unique<ExplicitLeafStepper>(hierarchy, rule, timers);
}

}  // namespace coppice
