#include "multilevel/transfer_visitors.hpp"

#include "time/node_kernel.hpp"

namespace coppice {
namespace {

/// V = `combine(U, V, twig)` on the batches that have children.
template <class Combine>
void update_projected(Link& link, int m, Combine combine) {
  const Grid& grid = link.coarse.grid;
  const int entries = grid.entries();
  for (int b = 0; b < grid.batches; ++b) {
    if (!link.space.has_children(b)) continue;
    const Mask twig = grid.twig[b];
    const Pack* u = link.coarse.slab.u[m][b];
    Pack* v = link.coarse.projected[m][b];
    for (int k = 0; k < entries; ++k) v[k] = combine(u[k], v[k], twig);
  }
}

}  // namespace

PackArray& TransferVisitor::halfway(const Link& link) {
  halfway_.resize(link.coarse.slab.nodes(), link.fine.grid.entries());
  return halfway_;
}

template <class ToCoarseElements>
void TransferVisitor::coarsen(const Link& link, const Matrix& in_time, std::vector<Field>& fine,
                              ToCoarseElements to_coarse_elements) {
  PackArray& values = halfway(link);
  const int entries = values.columns();
  for (int b = 0; b < link.fine.grid.batches; ++b) {
    across_nodes(
        in_time, node_data(Slab::at_nodes(fine), b), entries,
        [out = values.data(), entries](int m, int k, const Pack& value) { out[m * entries + k] = value; });
    for (int m = 1; m <= values.rows(); ++m) to_coarse_elements(m, b, values[m - 1]);
  }
}

void ProjectionVisitor::transfer(Link& link) {
  Level& coarse = link.coarse;
  coarsen(link, link.time.projection, link.fine.slab.u,
          [&](int m, int b, const Pack* u) { link.space.project(b, u, coarse.slab.u[m]); });
  coarse.projected.resize(coarse.slab.u.size());
  for (int m = 1; m <= coarse.slab.nodes(); ++m) {
    coarse.space.limit(coarse.slab.u[m]);
    coarse.grid.shape(coarse.projected[m]);
    update_projected(link, m, [](const Pack& u, const Pack& /*v*/, const Mask& /*twig*/) { return u; });
  }
  coarse.slab.changed();
}

void RestrictionVisitor::transfer(Link& link) {
  Slab& slab = link.coarse.slab;
  const Grid& grid = link.coarse.grid;
  slab.clear_forcing();
  slab.update_residual();  // now -F(V)
  for (Field& forcing : Slab::at_nodes(slab.forcing)) grid.shape(forcing);
  coarsen(link, link.time.restriction, link.fine.slab.residual,
          [&](int m, int b, const Pack* residual) { link.space.restrict(b, residual, slab.forcing[m]); });
  slab.force(grid.twig);
  link.fluxes.compare(link.time, flux_correction_);
}

/// The parents of active elements are twigs and those of frozen ones are leaves. So one interpolation of the
/// change on twigs and the value on leaves makes the correction and the frozen elements at once.
void InterpolationVisitor::transfer(Link& link) {
  Level& coarse = link.coarse;
  Slab& fine = link.fine.slab;
  const bool correction = mode_ == Mode::correction;
  for (int m = 1; correction && m <= coarse.slab.nodes(); ++m) {
    update_projected(link, m,
                     [](const Pack& u, const Pack& v, const Mask& twig) { return u - keep(twig, v); });
  }
  const Grid& grid = link.fine.grid;
  PackArray& values = halfway(link);
  NodeData<Pack> in{};
  for (int m = 0; m < values.rows(); ++m) in[m] = values[m];
  for (int b = 0; b < grid.batches; ++b) {
    const Mask spared = mode_ == Mode::frozen_only     ? grid.active[b]
                        : mode_ == Mode::all_but_twigs ? grid.twig[b]
                                                       : Mask(false);
    if (!xsimd::any(grid.exists[b] & ~spared)) continue;
    for (int m = 1; m <= values.rows(); ++m)
      link.space.interpolate(correction ? coarse.projected[m] : coarse.slab.u[m], b, values[m - 1]);
    const NodeData<Pack> u = node_data(Slab::at_nodes(fine.u), b);
    const Mask corrected = correction ? grid.active[b] : Mask(false);
    across_nodes(
        link.time.interpolation, in, grid.entries(),
        [&u, corrected](int m, int k, const Pack& value) { u[m][k] = keep(corrected, u[m][k]) + value; });
  }
  const bool complete = correction || mode_ == Mode::first_values;
  for (int m = 1; complete && m <= fine.nodes(); ++m) fine.space.limit(fine.u[m]);
  fine.changed();
  if (correction) link.fluxes.inherit_balance();
}

void ClosingVisitor::transfer(Link& link) {
  Slab& coarse = link.coarse.slab;
  if (flux_correction_) link.fluxes.close();
  link.space.project(link.fine.slab.u.back(), coarse.u.back());
  coarse.space.limit(coarse.u.back());
  coarse.changed();
}

}  // namespace coppice
