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

/// Algorithm 2 of the paper, on the levels 0 to `top`.
void Mlsdc::v_cycle(int top) {
  const Forest& forest = hierarchy_.forest();
  const int finest = forest.depth() - 1;  // above `top` during an FMG start
  for (int l = top; l > 0; --l) {
    sweep(l, 1);                           // pre-smoothing
    hierarchy_[l].slab.update_residual();  // residual evaluation
    forest.accept(project_solution_, l);   // solution restriction
    forest.accept(compose_forcing_, l);    // right-hand side composition
  }
  sweep(0, options_.coarse_sweeps);  // coarse solution
  for (int l = 1; l <= top; ++l) {
    forest.accept(interpolate_.in_mode(Mode::correction), l);  // correction prolongation
    sweep(l, l < finest ? 1 : options_.post_sweeps);           // post-smoothing
  }
}

void Mlsdc::start(Start kind) {
  while (std::ssize(sweepers_) < hierarchy_.levels())
    sweepers_.push_back({make_sweeper(predictor_), make_sweeper(corrector_)});
  const int top = hierarchy_.depth() - 1;
  // A shock is as sharp as its level allows, so a parent's would be a smeared, oscillating first guess.
  // Leaves with a shock take their own predictor, and improving their parents first would gain nothing.
  const bool at_shock = hierarchy_[top].dg.has_shock();
  for (int l = 0; l <= top; ++l) {
    const bool own_predictor = l == 0 || kind == Start::predictor || hierarchy_[l].dg.has_shock();
    const bool twigs_unused = at_shock && l < top && hierarchy_[l + 1].dg.has_shock();
    const Mode mode = own_predictor  ? Mode::frozen_only
                      : twigs_unused ? Mode::all_but_twigs
                                     : Mode::first_values;
    if (l > 0) hierarchy_.forest().accept(interpolate_.in_mode(mode), l);
    if (own_predictor) predict(l);
    if (l < top && !at_shock) improve(l, kind);
  }
  for (int l = 0; l <= top; ++l) hierarchy_[l].previous_end.assign(hierarchy_[l].slab.u.back());
}

void Mlsdc::improve(int level, Start kind) {
  if (level == 0) {
    sweep(0, options_.coarse_sweeps);
  } else if (kind == Start::predictor || kind == Start::cascade) {
    sweep(level, 1);
  } else {
    for (int cycles = kind == Start::fmg2 ? 2 : 1; cycles > 0; --cycles) v_cycle(level);
  }
}

void Mlsdc::iterate() {
  const int top = hierarchy_.depth() - 1;
  for (int l = 0; l <= top; ++l) hierarchy_[l].previous_end.assign(hierarchy_[l].slab.u.back());
  if (top == 0) {
    sweep(0, 1);
  } else {
    v_cycle(top);
  }
}

void Mlsdc::finish() { hierarchy_.forest().accept_fine_to_coarse(close_); }

void Mlsdc::sweep(int level, int count) {
  for (int k = 0; k < count; ++k) sweepers_[level].corrector->correct(hierarchy_[level].slab);
}

}  // namespace coppice
