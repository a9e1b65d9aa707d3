#include "time/sweeper.hpp"

#include <utility>

namespace coppice {
namespace {

/// Replaces b by the solution δ of node m's system, and adds δ to u_m.
void solve_and_update(Slab& slab, int m, Field& b) {
  slab.space.solve(m - 1, b, slab.applied_flux);
  slab.u[m].add_scaled(1, b);
  slab.space.limit(slab.u[m]);
}

}  // namespace

void Sweeper::predict(Slab& slab) {
  Discretization& space = slab.space;
  slab.applied_flux.fill(0);
  for (int m = 1; m <= slab.nodes(); ++m) {
    space.convection(m - 1, slab.u[m - 1], slab.convection[m - 1]);
    copy_active(space.layout(), slab.u[m - 1], slab.u[m]);
    stage_.assign(slab.convection[m - 1]);
    slab.factor(m, lax_wendroff_);
    space.add_implicit(m, slab.u[m], stage_);
    space.add_source(m, stage_);
    slab.source_weights[m - 1] = slab.substep(m);
    solve_stage(slab, m);
    if (two_stages_) {
      space.convection(m, slab.u[m], stage_);
      stage_.add_scaled(-1, slab.convection[m - 1]);
      solve_stage(slab, m);
    }
  }
  slab.changed(slab.nodes() - 1);
}

void Sweeper::correct(Slab& slab) {
  const int last = slab.nodes();
  slab.update_residual();
  slab.space.layout().shape(old_convection_);
  slab.applied_flux.fill(0);
  for (int m = 1; m <= last; ++m) {
    slab.source_weights[m - 1] = slab.step() * slab.collocation().weights[m - 1];
    slab.applied_flux.add_scaled(slab.source_weights[m - 1], slab.rate[m].flux);
  }

  for (int m = 1; m <= last; ++m) {
    Field& delta = slab.residual[m];
    slab.factor(m, lax_wendroff_);
    solve_and_update(slab, m, delta);
    if (two_stages_) correct_again(slab, m, delta);
    if (m == last) break;
    std::swap(old_convection_, slab.convection[m]);
    slab.space.convection(m, slab.u[m], slab.convection[m]);
    carry_forward(slab, m, delta);
  }
  slab.changed(last - 1);
}

void Sweeper::solve_stage(Slab& slab, int m) {
  stage_.assign_scaled(slab.substep(m), stage_);
  slab.applied_flux.add_scaled(1, stage_.flux);
  solve_and_update(slab, m, stage_.values);
}

void Sweeper::correct_again(Slab& slab, int m, Field& delta) {
  // The change of the convection at node m takes the place of that at node m - 1.
  slab.space.layout().shape(stage_);
  slab.space.convection(m, slab.u[m], stage_);
  stage_.add_scaled(-1, slab.convection[m]);
  if (m > 1) {
    stage_.add_scaled(-1, slab.convection[m - 1]);
    stage_.add_scaled(1, old_convection_);
  }
  solve_stage(slab, m);
  delta.add_scaled(1, stage_.values);
}

void Sweeper::carry_forward(Slab& slab, int m, const Field& delta) const {
  const Layout& layout = slab.space.layout();
  const int entries = layout.entries();
  const double* mass = layout.mass.data();
  const double substep = slab.substep(m + 1);
  const Pack* change = delta.data();
  const Pack* fresh = slab.convection[m].values.data();
  const Pack* old = old_convection_.values.data();
  Pack* next = slab.residual[m + 1].data();
  for (int first = 0, size = delta.size(); first < size; first += entries) {
    for (int k = first; k < first + entries; ++k) {
      next[k] += mass[k - first] * change[k] + substep * (fresh[k] - old[k]);
    }
  }
  slab.applied_flux.add_scaled(substep, slab.convection[m].flux);
  slab.applied_flux.add_scaled(-substep, old_convection_.flux);
}

}  // namespace coppice
