#include "time/semi_implicit_sweepers.hpp"

#include <utility>

namespace coppice {
namespace {

/// Replaces b by the solution δ of node m's system, and adds δ to u_m.
void solve_and_update(Slab& slab, int m, Field& b) {
  slab.discretization.solve(m - 1, b, slab.applied_flux);
  slab.u[m].add_scaled(1, b);
  slab.discretization.limit(slab.u[m]);
}

/// to = a x + b (y - z)
void combine(double a, const PackArray& x, double b, const PackArray& y, const PackArray& z, PackArray& to) {
  Pack* out = to.data();
  const Pack* first = x.data();
  const Pack* second = y.data();
  const Pack* third = z.data();
#pragma GCC unroll 4
  for (int k = 0, n = x.size(); k < n; ++k) out[k] = a * first[k] + b * (second[k] - third[k]);
}

}  // namespace

void SemiImplicitSweeper::predict(Slab& slab) {
  Discretization& discretization = slab.discretization;
  slab.clear_balance();
  for (int m = 1; m <= slab.nodes(); ++m) {
    discretization.convection(m - 1, slab.u[m - 1], slab.convection[m - 1]);
    slab.layout().copy_active(slab.u[m - 1], slab.u[m]);
    stage_.assign(slab.convection[m - 1]);
    slab.factor(m, lax_wendroff(slab.substep(m)));
    discretization.add_implicit(m, slab.u[m], stage_);
    discretization.add_source(m, stage_);
    slab.source_weights[m] = slab.substep(m);
    solve_stage(slab, m, stage_);
    after_prediction(slab, m);
  }
  slab.changed(slab.nodes() - 1);
}

void SemiImplicitSweeper::correct(Slab& slab) {
  const int last = slab.nodes();
  slab.update_residual();
  slab.apply_quadrature();
  slab.layout().shape(old_convection_);
  for (int m = 1; m <= last; ++m) {
    Field& delta = slab.residual[m];
    slab.factor(m, lax_wendroff(slab.substep(m)));
    solve_and_update(slab, m, delta);
    after_correction(slab, m, old_convection_, delta);
    if (m == last) break;
    std::swap(old_convection_, slab.convection[m]);
    slab.discretization.convection(m, slab.u[m], slab.convection[m]);
    carry_forward(slab, m, delta);
  }
  slab.changed(last - 1);
}

void SemiImplicitSweeper::solve_stage(Slab& slab, int m, Rate& stage) {
  stage.assign_scaled(slab.substep(m), stage);
  slab.applied_flux.add_scaled(1, stage.flux);
  solve_and_update(slab, m, stage.values);
}

void SemiImplicitSweeper::carry_forward(Slab& slab, int m, const Field& delta) const {
  const double substep = slab.substep(m + 1);
  const Pack* change = delta.data();
  const Pack* fresh = slab.convection[m].values.data();
  const Pack* old = old_convection_.values.data();
  Pack* next = slab.residual[m + 1].data();
  for_each_entry(slab.layout(), [=](int k, int entry, Mass::OfBatch mass) {
    next[k] += mass.times(entry, change[k]) + substep * (fresh[k] - old[k]);
  });
  combine(1, slab.applied_flux, substep, slab.convection[m].flux, old_convection_.flux, slab.applied_flux);
}

void ImexAb2Sweeper::predict(Slab& slab) {
  slab.clear_balance();
  for (int m = 1; m <= slab.nodes(); ++m) {
    slab.discretization.convection(m - 1, slab.u[m - 1], slab.convection[m - 1]);
    slab.complete_rate(m - 1);
    const Rate& rate = slab.rate[m - 1];
    const Rate& last = slab.convection[m - 1];
    const Rate& before = slab.convection[std::max(m - 2, 0)];
    const double substep = slab.source_weights[m - 1] = slab.substep(m);
    const double of_slope = m > 1 ? substep * substep / (2 * slab.substep(m - 1)) : 0;
    Field& delta = slab.residual[m];
    combine(substep, rate.values, of_slope, last.values, before.values, delta);
    slab.applied_flux.add_scaled(substep, rate.flux);
    combine(1, slab.applied_flux, of_slope, last.flux, before.flux, slab.applied_flux);
    slab.factor(m, 0);
    slab.discretization.solve(m - 1, delta, slab.applied_flux);
    slab.layout().sum_on_active(slab.u[m - 1], delta, slab.u[m]);
    slab.discretization.limit(slab.u[m]);
  }
  slab.changed(slab.nodes() - 1, slab.nodes() - 1);
}

void Si2Sweeper::after_prediction(Slab& slab, int m) {
  slab.layout().shape(second_stage_);
  slab.discretization.convection(m, slab.u[m], second_stage_);
  second_stage_.add_scaled(-1, slab.convection[m - 1]);
  solve_stage(slab, m, second_stage_);
}

/// The change of the convection at node m takes the place of that at node m - 1.
void Si2Sweeper::after_correction(Slab& slab, int m, const Rate& replaced, Field& delta) {
  slab.layout().shape(second_stage_);
  slab.discretization.convection(m, slab.u[m], second_stage_);
  second_stage_.add_scaled(-1, slab.convection[m]);
  if (m > 1) {
    second_stage_.add_scaled(-1, slab.convection[m - 1]);
    second_stage_.add_scaled(1, replaced);
  }
  solve_stage(slab, m, second_stage_);
  delta.add_scaled(1, second_stage_.values);
}

}  // namespace coppice
