#include "multilevel/mlsdc.hpp"

namespace coppice {

using Mode = InterpolationVisitor::Mode;

Mlsdc::Mlsdc(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, const CycleOptions& options)
    : hierarchy_(hierarchy),
      predictor_(predictor),
      corrector_(corrector),
      options_(options),
      project_solution_(hierarchy),
      compose_forcing_(hierarchy, options.flux_correction),
      interpolate_(hierarchy),
      close_(hierarchy, options.flux_correction) {}

/// Algorithm 2 of the paper, on the levels `bottom` to `top`.
void Mlsdc::v_cycle(int bottom, int top, Cycle cycle) {
  const Forest& forest = hierarchy_.forest();
  const int finest = forest.depth() - 1;  // above `top` during an FMG start, or with local steps
  for (int l = top; l > bottom; --l) {
    if (presmooths(l, cycle)) sweep(l, 1);  // pre-smoothing
    hierarchy_[l].slab.update_residual();   // residual evaluation
    forest.accept(project_solution_, l);    // solution restriction
    forest.accept(compose_forcing_, l);     // right-hand side composition
  }
  sweep(bottom, options_.coarse_sweeps);  // coarse solution
  for (int l = bottom + 1; l <= top; ++l) {
    forest.accept(interpolate_.in_mode(Mode::correction), l);  // correction prolongation
    sweep(l, l < finest ? 1 : options_.post_sweeps);           // post-smoothing
  }
}

/// A light cycle skips most pre-smoothing. The level below the finest does the most for the finest at the
/// lowest cost, so it keeps both of its sweeps.
bool Mlsdc::presmooths(int level, Cycle cycle) const {
  const int finest = hierarchy_.depth() - 1;
  return cycle == Cycle::full || level == finest - 1 || (level == finest && options_.post_sweeps == 0);
}

void Mlsdc::start(LevelSpan levels, Start kind) {
  while (std::ssize(sweepers_) < hierarchy_.levels())
    sweepers_.push_back({make_sweeper(predictor_), make_sweeper(corrector_)});
  const int bottom = levels.front()->grid.mesh.number;
  const int top = levels.back()->grid.mesh.number;
  // A shock is as sharp as its level allows, so a parent's shock would be a smeared, oscillating first guess.
  // Leaves with a shock take their own predictor, and improving their parents first would gain nothing.
  const bool at_shock = top > bottom && hierarchy_[top].dg.has_shock();
  // A predictor of the third order leaves the finer levels little to gain from a sweep.
  const bool improves =
      !at_shock && (kind != Start::predictor || !traits_of(predictor_).predictor_stands_alone);
  for (int l = bottom; l <= top; ++l) {
    const bool own_predictor = l == bottom || kind == Start::predictor || hierarchy_[l].dg.has_shock();
    const bool twigs_unused = at_shock && l < top && hierarchy_[l + 1].dg.has_shock();
    const Mode mode = own_predictor  ? Mode::frozen_only
                      : twigs_unused ? Mode::all_but_twigs
                                     : Mode::first_values;
    if (l > bottom) hierarchy_.forest().accept(interpolate_.in_mode(mode), l);
    if (own_predictor) sweepers_[l].predictor->predict(hierarchy_[l].slab);
    if (l < top && improves) improve(bottom, l, kind);
  }
  for (Level* level : levels) level->previous_end.assign(level->slab.u.back());
}

void Mlsdc::improve(int bottom, int level, Start kind) {
  if (level == bottom) return sweep(bottom, options_.coarse_sweeps);
  if (kind == Start::predictor || kind == Start::cascade) return sweep(level, 1);
  for (int cycles = kind == Start::fmg2 ? 2 : 1; cycles > 0; --cycles) v_cycle(bottom, level, Cycle::full);
}

void Mlsdc::iterate(LevelSpan levels, Cycle cycle) {
  const int bottom = levels.front()->grid.mesh.number;
  for (Level* level : levels) level->previous_end.assign(level->slab.u.back());
  if (levels.size() == 1) return sweep(bottom, 1);
  v_cycle(bottom, levels.back()->grid.mesh.number, cycle);
}

void Mlsdc::solve(const LevelGroup& group, Start kind, Supervisor& supervisor, Timers* timers) {
  timed(timers, Phase::start, [&] { start(group.levels, kind); });
  timed(timers, Phase::iterate, [&] {
    for (int done = 0; supervisor.keep_iterating(group, done); ++done)
      iterate(group.levels, supervisor.cycle(done));
  });
  const PhaseScope scope(timers, Phase::finish);
  for (Level* level : group.levels) level->end_step();
}

void Mlsdc::finish(LevelSpan levels) {
  for (std::size_t k = levels.size() - 1; k > 0; --k)
    hierarchy_.forest().accept(close_, levels[k]->grid.mesh.number);
}

void Mlsdc::sweep(int level, int count) {
  for (int k = 0; k < count; ++k) sweepers_[level].corrector->correct(hierarchy_[level].slab);
}

}  // namespace coppice
