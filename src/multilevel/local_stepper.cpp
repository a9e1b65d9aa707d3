#include "multilevel/local_stepper.hpp"

#include <deque>

#include "multilevel/mlsdc.hpp"
#include "time/explicit_sweeps.hpp"

namespace coppice {
namespace {

/// The recursion. A derived class solves the step of one level group.
class LocalStepper : public Stepper {
 public:
  void advance(double time, double end, Supervisor& supervisor) final {
    supervisor_ = &supervisor;
    hierarchy_.save(0, start_);
    take(0, time, end, {});
  }

  /// Each level group has already committed its own steps.
  void commit(double /*time*/, double /*end*/, Supervisor& /*supervisor*/) override {}
  void undo() override { hierarchy_.restore(start_); }

  [[nodiscard]] LevelSpan solved() const override { return hierarchy_.in_use(); }

 protected:
  LocalStepper(Hierarchy& hierarchy, bool flux_correction, SubcyclingControl& control, Timers* timers)
      : hierarchy_(hierarchy), timers_(timers), control_(control), flux_correction_(flux_correction) {}

  /// Solves the step of a group from its state, which includes the frozen elements of its coarsest level.
  /// The frozen elements take their later values from `frozen`, unless that is null.
  virtual void solve(const LevelGroup& group, Start start, FrozenLayer* frozen, Supervisor& supervisor) = 0;
  /// Closes the balance within a group, once the finer groups have given it their results.
  virtual void finish(const LevelGroup& /*group*/) {}

  Hierarchy& hierarchy_;
  Timers* timers_;

 private:
  /// Why a step is a repeat.
  struct Repeat {
    int halvings = 0;        ///< how often this level's step has been halved
    bool for_finer = false;  ///< this level or a coarser one repeats its step for the sake of a finer one
  };

  // NOLINTBEGIN(misc-no-recursion): as deep as there are levels

  /// Takes one step of a level group, with all the steps of the finer groups. Returns false if the mesh was
  /// too coarse. Sets `solved` once the group's own solve has succeeded, so that the caller can tell where a
  /// breakdown came from.
  bool step(const LevelGroup& group, Repeat repeat, bool& solved) {
    FrozenLayer* frozen = group.bottom() > 0 ? &hierarchy_.link(group.bottom()).frozen_layer : nullptr;
    const Start start = timed(timers_, Phase::prepare, [&] { return begin(group, frozen); });
    solve(group, start, frozen, *supervisor_);
    supervisor_->inspect(group);
    solved = true;
    if (const int fine = group.top() + 1; fine < hierarchy_.depth()) {
      Link& link = hierarchy_.link(fine);
      timed(timers_, Phase::prepare, [&] { link.frozen_layer.open(group.time), link.fluxes.open(); });
      cover(fine, group.time, group.end, {.for_finer = repeat.for_finer});
      timed(timers_, Phase::finish, [&] { synchronize(link); });
    }
    if (group.levels.size() > 1) timed(timers_, Phase::finish, [&] { finish(group); });
    supervisor_->estimate(group);
    if (control_.is_too_coarse(group)) return false;

    const PhaseScope scope(timers_, Phase::finish);
    hierarchy_.end_step(group.levels);
    supervisor_->record_step(group, *this);
    if (group.bottom() > 0) hierarchy_.link(group.bottom()).fluxes.add_fine_step();
    return true;
  }

  /// Takes the steps of the level group from `bottom` on within one step of its parent. The parent has
  /// already adapted the mesh for the first of them.
  void cover(int bottom, double time, double end, Repeat repeat) {
    const int steps = control_.steps_for({control_.group_from(bottom), time, end});
    const auto after = [&](int k) { return k == steps ? end : time + (end - time) * k / steps; };
    for (int k = 0; k < steps; ++k) {
      if (k > 0) control_.adapt(bottom);
      take(bottom, after(k), after(k + 1), repeat);
    }
  }

  /// A step that breaks down is repeated in halves. If that does not help, the parent repeats its own step.
  void take(int bottom, double time, double end, Repeat repeat) {
    bool solved = false;
    try {
      for (;; solved = false) {
        save_state(bottom);
        const LevelGroup group{control_.group_from(bottom), time, end};
        if (step(group, repeat, solved)) return;
        restore_state(bottom);
        control_.refine(group);
      }
    } catch (const Breakdown&) {
      // Repeats within repeats for the same cause would take a time that grows exponentially with the depth.
      if ((solved && repeat.for_finer) || !control_.repeats(repeat.halvings)) throw;
    }
    restore_state(bottom);
    const double middle = (time + end) / 2;
    const Repeat halves{repeat.halvings + 1, repeat.for_finer || solved};
    take(bottom, time, middle, halves);
    control_.adapt(bottom);
    take(bottom, middle, end, halves);
  }

  // NOLINTEND(misc-no-recursion)

  /// Starts the step of a group. The frozen elements of its coarsest level come from the parent level.
  Start begin(const LevelGroup& group, FrozenLayer* frozen) {
    const Start start = supervisor_->begin(group);
    if (frozen == nullptr) return start;
    Level& bottom = *group.levels.front();
    frozen->fill(group.time, bottom.state);
    bottom.dg.limit(bottom.state);
    return start;
  }

  /// The twigs take their children's solution, and the leaves beside them the children's fluxes.
  void synchronize(Link& link) const {
    Field& end = link.coarse.slab.u.back();
    if (flux_correction_) link.fluxes.settle();
    link.project(link.fine.state, end);
    link.coarse.dg.limit(end);
    link.coarse.slab.changed();
  }

  void save_state(int bottom) {
    if (bottom >= std::ssize(backups_)) backups_.resize(bottom + 1);
    hierarchy_.save(bottom, backups_[bottom]);
    control_.save_state(bottom);
  }

  void restore_state(int bottom) {
    hierarchy_.restore(backups_[bottom]);
    control_.restore_state(bottom);
  }

  SubcyclingControl& control_;
  bool flux_correction_;
  Supervisor* supervisor_ = nullptr;       // the supervisor of the current attempt
  Hierarchy::Backup start_;                // the state at the start of the current attempt
  std::deque<Hierarchy::Backup> backups_;  // the state at the start of the step that each level is in
};

class LocalCycles final : public LocalStepper {
 public:
  LocalCycles(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, const CycleOptions& options,
              SubcyclingControl& control, Timers* timers)
      : LocalStepper(hierarchy, options.flux_correction, control, timers),
        mlsdc_(hierarchy, predictor, corrector, options) {}

 private:
  void solve(const LevelGroup& group, Start start, FrozenLayer* frozen, Supervisor& supervisor) override {
    timed(timers_, Phase::prepare, [&] {
      Hierarchy::begin_step(group.levels, group.time, group.step());
      Slab& slab = group.levels.front()->slab;
      for (int m = 1; frozen != nullptr && m <= slab.nodes(); ++m)
        frozen->fill(group.time + slab.collocation().bounds[m] * group.step(), slab.u[m]);
    });
    mlsdc_.solve(group, start, supervisor, timers_);
  }
  void finish(const LevelGroup& group) override { mlsdc_.finish(group.levels); }

  Mlsdc mlsdc_;
};

class LocalExplicitSteps final : public LocalStepper {
 public:
  LocalExplicitSteps(Hierarchy& hierarchy, const ExplicitRule& rule, bool flux_correction,
                     SubcyclingControl& control, Timers* timers)
      : LocalStepper(hierarchy, flux_correction, control, timers), sweeps_(rule) {}

 private:
  void solve(const LevelGroup& group, Start /*start*/, FrozenLayer* frozen, Supervisor& supervisor) override {
    Level& level = *group.levels.front();
    Slab& slab = level.slab;
    timed(timers_, Phase::prepare, [&] {
      slab.u[0].assign(level.state);
      level.prepare_explicit(group.time, group.step(), sweeps_.rule(), false);
    });
    const auto fill = [&](std::span<const double> weights, Field& u) {
      frozen->fill(group.time, group.step(), slab.collocation().bounds, weights, u);
    };
    const bool estimates = supervisor.needs_estimates(group);
    const bool has_children = group.top() + 1 < hierarchy_.depth();
    timed(timers_, Phase::iterate, [&] {
      sweeps_.advance(slab, group.step(),
                      {estimates || has_children, estimates ? &level.previous_end : nullptr},
                      frozen != nullptr ? fill : ExplicitSweeps::FrozenValues());
    });
    const PhaseScope scope(timers_, Phase::finish);
    for (int m = 1; estimates && frozen != nullptr && m < slab.nodes(); ++m)
      frozen->fill(group.time + slab.collocation().bounds[m] * group.step(), slab.u[m]);
    level.end_step(estimates);
  }

  ExplicitSweeps sweeps_;
};

}  // namespace

std::unique_ptr<Stepper> make_local_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            SubcyclingControl& control, Timers* timers) {
  return std::make_unique<LocalCycles>(hierarchy, predictor, corrector, options, control, timers);
}

std::unique_ptr<Stepper> make_explicit_local_stepper(Hierarchy& hierarchy, const ExplicitRule& rule,
                                                     bool flux_correction, SubcyclingControl& control,
                                                     Timers* timers) {
  return std::make_unique<LocalExplicitSteps>(hierarchy, rule, flux_correction, control, timers);
}

}  // namespace coppice
