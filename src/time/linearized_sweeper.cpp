#include "time/linearized_sweeper.hpp"

#include "time/node_kernel.hpp"

namespace coppice {
namespace {

/// Puts all terms of the old iterate into `residual`, so that its right-hand sides need not be kept.
template <class Nodes>
[[gnu::noinline, gnu::flatten]] void set_old_terms(Nodes nodes, Slab& slab) {
  const double* weights = slab.collocation().known_part.row(0);
  const double step = slab.step();
  const NodeData<Pack> u = node_data(slab.u);
  const NodeData<Pack> terms = node_data(Slab::at_nodes(slab.residual));
  const NodeData<Pack> rate = rate_data(slab.rate, nodes);
  for_each_entry(slab.layout(), [&](int k, int entry, Mass::OfBatch mass) {
    PointValues<Nodes> r;
    for (int j = 0; j < nodes; ++j) r[j] = step * rate[j][k];
    const Pack start = u[0][k];
    for (int m = 0; m < nodes; ++m)
      terms[m][k] = dot(weights + m * nodes, r.data(), nodes) - mass.times(entry, u[m + 1][k] - start);
  });
}

/// The forcing G_m of a slab belongs to the interval from node m - 1 to m. These sweeps integrate from node
/// 0, so they need its partial sums.
void add_forcing(Slab& slab) {
  for (int m = 1; m <= slab.nodes(); ++m) {
    for (int j = 1; j <= m; ++j) slab.residual[m].add_scaled(1, slab.forcing[j]);
  }
}

/// Adds Δt Σ_{j<m} D_mj r(u_j) to the right-hand side of node m = `done` + 1.
template <class Nodes>
[[gnu::noinline]] void add_new_terms(Nodes done, Slab& slab) {
  std::array<double, Nodes::kCapacity> weights;
  for (int j = 0; j < done; ++j) weights[j] = slab.step() * slab.collocation().triangular(done, j);
  const NodeData<Pack> rate = rate_data(slab.rate, done);
  Pack* terms = slab.residual[done + 1].data();
  for (int k = 0, size = slab.u[0].size(); k < size; ++k) {
    Pack sum = terms[k];
    for (int j = 0; j < done; ++j) sum += weights[j] * rate[j][k];
    terms[k] = sum;
  }
}

}  // namespace

void LinearizedSweeper::predict(Slab& slab) {
  for (int m = 1; m <= slab.nodes(); ++m) slab.layout().copy_active(slab.u[0], slab.u[m]);
  slab.changed();
  correct(slab);
}

void LinearizedSweeper::correct(Slab& slab) {
  const int last = slab.nodes();
  const Collocation& rule = slab.collocation();
  slab.update_rates();
  with_size<2, 7>(last, [&](auto nodes) { set_old_terms(nodes, slab); });
  if (slab.forced()) add_forcing(slab);
  // The last node's equation spans the whole step, so it alone gives the applied fluxes and sources.
  slab.clear_balance();
  for (int m = 1; m <= last; ++m) {
    slab.source_weights[m] = slab.step() * rule.weights[m - 1];
    slab.applied_flux.add_scaled(slab.step() * rule.known_part(last - 1, m - 1), slab.rate[m].flux);
  }
  for (int m = 1; m <= last; ++m) {
    Field& delta = slab.residual[m];
    slab.linearized.factor(rule, slab.step(), m, slab.u[m - 1]);
    slab.discretization.solve_linearized(m - 1, delta, m == last ? &slab.applied_flux : nullptr);
    slab.u[m].add_scaled(1, delta);
    slab.discretization.limit(slab.u[m]);
    if (m == last) break;
    slab.evaluate(m);
    slab.applied_flux.add_scaled(slab.step() * rule.triangular(last - 1, m - 1), slab.rate[m].flux);
    with_size<1, 6>(m, [&](auto done) { add_new_terms(done, slab); });
  }
  slab.changed(0, last - 1);
}

}  // namespace coppice
