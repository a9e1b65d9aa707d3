#include "time/imex_lu_sweeper.hpp"

#include "time/node_kernel.hpp"

namespace coppice {

void ImexLuSweeper::predict(Slab& slab) {
  Discretization& discretization = slab.discretization;
  slab.clear_balance();
  for (int m = 1; m <= slab.nodes(); ++m) {
    const double substep = slab.source_weights[m] = slab.substep(m);
    const double of_slope = m > 1 ? substep / (2 * slab.substep(m - 1)) : 0;
    discretization.convection(m - 1, slab.u[m - 1], slab.convection[m - 1]);
    stage_.assign_scaled(1 + of_slope, slab.convection[m - 1]);
    if (m > 1) stage_.add_scaled(-of_slope, slab.convection[m - 2]);
    slab.layout().copy_active(slab.u[m - 1], slab.u[m]);
    slab.factor(m, 0);
    discretization.add_implicit(m, slab.u[m], stage_);
    discretization.add_source(m, stage_);
    stage_.assign_scaled(substep, stage_);
    slab.applied_flux.add_scaled(1, stage_.flux);
    discretization.solve(m - 1, stage_.values, slab.applied_flux);
    slab.u[m].add_scaled(1, stage_.values);
    discretization.limit(slab.u[m]);
  }
  slab.changed(slab.nodes() - 1);
}

void ImexLuSweeper::correct(Slab& slab) {
  const int last = slab.nodes();
  const KernelMatrix& d = slab.collocation().triangular;
  slab.update_residual();
  slab.apply_quadrature();
  slab.layout().shape(old_convection_);
  slab.layout().shape(stage_.flux);
  for (int m = 1; m <= last; ++m) {
    Field& delta = slab.residual[m];
    if (m < last) stage_.values.assign(delta);
    stage_.flux.fill(0);
    slab.factor(m, slab.step() * d(m - 1, m - 1), 0);
    slab.discretization.solve(m - 1, delta, stage_.flux);
    slab.applied_flux.add_scaled(d(last - 1, m - 1) / d(m - 1, m - 1), stage_.flux);
    slab.u[m].add_scaled(1, delta);
    slab.discretization.limit(slab.u[m]);
    if (m == last) break;
    std::swap(old_convection_, slab.convection[m]);
    slab.discretization.convection(m, slab.u[m], slab.convection[m]);
    slab.applied_flux.add_scaled(slab.substep(m + 1), slab.convection[m].flux);
    slab.applied_flux.add_scaled(-slab.substep(m + 1), old_convection_.flux);
    carry_forward(slab, m);
  }
  slab.changed(last - 1);
}

/// y_m is 𝓜 δ_m less the right-hand side of its solve.
void ImexLuSweeper::carry_forward(Slab& slab, int m) const {
  const KernelMatrix& d = slab.collocation().triangular;
  std::array<double, kMaxNodes> weights{};
  for (int j = 0; j < m; ++j) weights[j] = (d(m, j) - d(m - 1, j)) / d(j, j);
  const double substep = slab.substep(m + 1);
  const NodeData<Pack> terms = node_data(Slab::at_nodes(slab.residual));
  const Pack* solved_for = stage_.values.data();
  const Pack* fresh = slab.convection[m].values.data();
  const Pack* old = old_convection_.values.data();
  with_size<1, 6>(m, [&](auto done) {
    for_each_entry(slab.layout(), [=](int k, int entry, Mass::OfBatch mass) {
      const Pack change = mass.times(entry, terms[done - 1][k]);
      terms[done - 1][k] = change - solved_for[k];
      Pack sum = terms[done][k] + change + substep * (fresh[k] - old[k]);
      for (int j = 0; j < done; ++j) sum += weights[j] * terms[j][k];
      terms[done][k] = sum;
    });
  });
}

}  // namespace coppice
