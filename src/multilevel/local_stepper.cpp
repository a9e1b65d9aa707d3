#include "multilevel/local_stepper.hpp"

#include <deque>

#include "multilevel/mlsdc.hpp"

namespace coppice {
namespace {

class LocalStepper final : public Stepper {
 public:
  LocalStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
               const CycleOptions& options, SubcyclingControl& control, Timers* timers)
      : hierarchy_(hierarchy),
        control_(control),
        timers_(timers),
        flux_correction_(options.flux_correction),
        mlsdc_(hierarchy, predictor, corrector, options) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    supervisor_ = &supervisor;
    hierarchy_.save(0, start_);
    take(0, time, end, {});
  }

  /// Each level group has already committed its own steps.
  void commit(double /*time*/, double /*end*/, Supervisor& /*supervisor*/) override {}
  void undo() override { hierarchy_.restore(start_); }

  [[nodiscard]] LevelSpan solved() const override { return hierarchy_.in_use(); }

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
    const Start start = timed(timers_, Phase::prepare, [&] { return begin(group); });
    mlsdc_.solve(group, start, *supervisor_, timers_);
    supervisor_->inspect(group);
    solved = true;
    if (const int fine = group.top() + 1; fine < hierarchy_.depth()) {
      Link& link = hierarchy_.link(fine);
      timed(timers_, Phase::prepare, [&] { link.frozen_layer.open(group.time), link.fluxes.open(); });
      cover(fine, group.time, group.end, {.for_finer = repeat.for_finer});
      timed(timers_, Phase::finish, [&] { synchronize(link); });
    }
    if (group.levels.size() > 1) timed(timers_, Phase::finish, [&] { mlsdc_.finish(group.levels); });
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
  Start begin(const LevelGroup& group) {
    const Start start = supervisor_->begin(group);
    Level& bottom = *group.levels.front();
    FrozenLayer* frozen_layer = group.bottom() > 0 ? &hierarchy_.link(group.bottom()).frozen_layer : nullptr;
    if (frozen_layer != nullptr) {
      frozen_layer->fill(group.time, bottom.state);
      bottom.dg.limit(bottom.state);
    }
    Hierarchy::begin_step(group.levels, group.time, group.step());
    for (int m = 1; frozen_layer != nullptr && m <= bottom.slab.nodes(); ++m)
      frozen_layer->fill(group.time + bottom.slab.collocation().bounds[m] * group.step(), bottom.slab.u[m]);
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

  Hierarchy& hierarchy_;
  SubcyclingControl& control_;
  Timers* timers_;
  bool flux_correction_;
  Mlsdc mlsdc_;
  Supervisor* supervisor_ = nullptr;       // the supervisor of the current attempt
  Hierarchy::Backup start_;                // the state at the start of the current attempt
  std::deque<Hierarchy::Backup> backups_;  // the state at the start of the step that each level is in
};

}  // namespace

std::unique_ptr<Stepper> make_local_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            SubcyclingControl& control, Timers* timers) {
  return std::make_unique<LocalStepper>(hierarchy, predictor, corrector, options, control, timers);
}

}  // namespace coppice
