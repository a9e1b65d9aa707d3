#include "multilevel/local_stepper.hpp"

#include <deque>
#include <utility>

#include "multilevel/mlsdc.hpp"

namespace coppice {
namespace {

class LocalStepper final : public Stepper {
 public:
  LocalStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
               const CycleOptions& options, Pacemaker& pacemaker, Profiler* profiler)
      : hierarchy_(hierarchy),
        pacemaker_(pacemaker),
        profiler_(profiler),
        flux_correction_(options.flux_correction),
        mlsdc_(hierarchy, predictor, corrector, options) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    supervisor_ = &supervisor;
    hierarchy_.save(0, start_);
    take(0, time, end, {});
  }

  /// Each level has booked its own steps.
  void commit(double /*time*/, double /*end*/, Supervisor& /*supervisor*/) override {}
  void undo() override { hierarchy_.restore(start_); }

  [[nodiscard]] Solved solved() const override { return hierarchy_.in_use(); }

 private:
  /// Why a step is a repeat.
  struct Repeat {
    int halvings = 0;        ///< of this level's step
    bool for_finer = false;  ///< this level or a coarser one repeats its step for the sake of a finer one
  };

  // NOLINTBEGIN(misc-no-recursion): as deep as there are levels

  /// One step of a tier, with all the steps of the finer ones. Returns false if its mesh was too coarse.
  /// `solved` tells a breakdown of its own from a later one.
  bool step(const Tier& tier, Repeat repeat, bool& solved) {
    solve(tier);
    solved = true;
    if (const int fine = tier.top() + 1; fine < hierarchy_.depth()) {
      Link& link = hierarchy_.link(fine);
      timed(profiler_, Phase::prepare, [&] { link.rims.open(tier.time), link.fluxes.open(); });
      cover(fine, tier.time, tier.end, {.for_finer = repeat.for_finer});
      timed(profiler_, Phase::finish, [&] { synchronize(link); });
    }
    if (tier.levels.size() > 1) timed(profiler_, Phase::finish, [&] { mlsdc_.finish(tier.levels); });
    supervisor_->rate(tier);
    if (pacemaker_.is_too_coarse(tier)) return false;

    const PhaseScope scope(profiler_, Phase::finish);
    hierarchy_.end_step(tier.levels);
    supervisor_->book(tier, *this);
    if (tier.bottom() > 0) hierarchy_.link(tier.bottom()).fluxes.add_fine_step();
    return true;
  }

  /// The steps of the tier from `bottom` on within one step of its parent, which has adapted it for the
  /// first.
  void cover(int bottom, double time, double end, Repeat repeat) {
    const int steps = pacemaker_.steps_for({pacemaker_.sharing(bottom), time, end});
    const auto after = [&](int k) { return k == steps ? end : time + (end - time) * k / steps; };
    for (int k = 0; k < steps; ++k) {
      if (k > 0) pacemaker_.adapt(bottom);
      take(bottom, after(k), after(k + 1), repeat);
    }
  }

  /// A step that breaks down is repeated in halves. If that does not help, the parent repeats its own.
  void take(int bottom, double time, double end, Repeat repeat) {
    bool solved = false;
    try {
      for (;; solved = false) {
        remember(bottom);
        const Tier tier{pacemaker_.sharing(bottom), time, end};
        if (step(tier, repeat, solved)) return;
        recall(bottom);
        pacemaker_.refine(tier);
      }
    } catch (const Breakdown&) {
      // Repeats within repeats for the same cause would take a time that grows exponentially with the depth.
      if ((solved && repeat.for_finer) || !pacemaker_.repeats(repeat.halvings)) throw;
    }
    recall(bottom);
    const double middle = (time + end) / 2;
    const Repeat halves{repeat.halvings + 1, repeat.for_finer || solved};
    take(bottom, time, middle, halves);
    pacemaker_.adapt(bottom);
    take(bottom, middle, end, halves);
  }

  // NOLINTEND(misc-no-recursion)

  /// Twigs included, with the frozen elements of the coarsest level from its parent.
  void solve(const Tier& tier) {
    const Start start = timed(profiler_, Phase::prepare, [&] { return begin(tier); });
    mlsdc_.solve(tier, start, *supervisor_, profiler_);
    supervisor_->inspect(tier);
  }

  Start begin(const Tier& tier) {
    const Start start = supervisor_->begin(tier);
    Level& bottom = *tier.levels.front();
    Rims* rims = tier.bottom() > 0 ? &hierarchy_.link(tier.bottom()).rims : nullptr;
    if (rims != nullptr) {
      rims->fill(tier.time, bottom.state);
      bottom.dg.limit(bottom.state);
    }
    Hierarchy::begin_step(tier.levels, tier.time, tier.step());
    for (int m = 1; rims != nullptr && m <= bottom.slab.nodes(); ++m)
      rims->fill(tier.time + bottom.slab.collocation().bounds[m] * tier.step(), bottom.slab.u[m]);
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

  void remember(int bottom) {
    if (bottom >= std::ssize(backups_)) backups_.resize(bottom + 1);
    hierarchy_.save(bottom, backups_[bottom]);
    pacemaker_.remember(bottom);
  }

  void recall(int bottom) {
    hierarchy_.restore(backups_[bottom]);
    pacemaker_.recall(bottom);
  }

  Hierarchy& hierarchy_;
  Pacemaker& pacemaker_;
  Profiler* profiler_;
  bool flux_correction_;
  Mlsdc mlsdc_;
  Supervisor* supervisor_ = nullptr;       // of the current attempt
  Hierarchy::Backup start_;                // of that attempt
  std::deque<Hierarchy::Backup> backups_;  // from the start of the step that each level is in
};

}  // namespace

std::unique_ptr<Stepper> make_local_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Pacemaker& pacemaker, Profiler* profiler) {
  return std::make_unique<LocalStepper>(hierarchy, predictor, corrector, options, pacemaker, profiler);
}

}  // namespace coppice
