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
      interpolate_correction_(hierarchy, Mode::correction) {}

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
    forest.accept(interpolate_correction_, l);        // correction prolongation, and the frozen elements
    sweep(l, l < finest ? 1 : options_.post_sweeps);  // post-smoothing
  }
}

void Mlsdc::start(Start kind) {
  while (std::ssize(sweepers_) < hierarchy_.levels())
    sweepers_.push_back({Sweeper(predictor_), Sweeper(corrector_)});
  const int top = hierarchy_.depth() - 1;
  predict(0);
  if (top > 0) sweep(0, options_.coarse_sweeps);
  for (int l = 1; l <= top; ++l) {
    // A shock is as sharp as its level allows, so the parent's would be a smeared, oscillating first guess.
    const bool own_predictor = kind == Start::predictor || hierarchy_[l].space.has_shock();
    InterpolationVisitor interpolate(hierarchy_, own_predictor ? Mode::frozen_only : Mode::first_values);
    hierarchy_.forest().accept(interpolate, l);
    if (own_predictor) predict(l);
    if (l == top) break;
    if (kind == Start::predictor || kind == Start::cascade) sweep(l, 1);
    if (kind == Start::fmg1 || kind == Start::fmg2) v_cycle(l);
    if (kind == Start::fmg2) v_cycle(l);
  }
  for (int l = 0; l <= top; ++l) hierarchy_[l].previous_end.assign(hierarchy_[l].slab.u.back());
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

void Mlsdc::finish() {
  ClosingVisitor close(hierarchy_, options_.flux_correction);
  hierarchy_.forest().accept_fine_to_coarse(close);
}

void Mlsdc::sweep(int level, int count) {
  for (int k = 0; k < count; ++k) sweepers_[level].corrector.correct(hierarchy_[level].slab);
}

}  // namespace coppice
