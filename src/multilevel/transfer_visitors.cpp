#include "multilevel/transfer_visitors.hpp"

#include "time/node_kernel.hpp"

namespace coppice {
namespace {

/// Takes fine fields from the fine nodes to the coarse ones.
std::span<Field> to_coarse_nodes(Link& link, const Matrix& matrix, std::vector<Field>& fine) {
  const std::span<Field> halfway = link.halfway();
  const NodeData<Pack> out = node_data(halfway);
  across_nodes(matrix, node_data(Slab::at_nodes(fine)), halfway[0].size(),
               [&](int m, int k, const Pack& value) { out[m][k] = value; });
  return halfway;
}

/// result = a - b in the lanes of `masks`, and `rest` a in the others.
void subtract_where(const std::vector<Mask>& masks, const Field& a, const Field& b, double rest,
                    Field& result) {
  const int entries = a.entries();
  const Pack* x = a.data();
  const Pack* y = b.data();
  Pack* z = result.data();
  for (const Mask mask : masks) {
    for (int k = 0; k < entries; ++k, ++x, ++y, ++z) *z = select(mask, *x - *y, rest == 0 ? Pack(0) : *x);
  }
}

/// to = from on the active elements, and zero on the others.
void keep_active(const Grid& grid, const Field& from, Field& to) {
  const int entries = grid.entries();
  const Pack* x = from.data();
  Pack* y = to.data();
  for (const Mask active : grid.active) {
    for (int k = 0; k < entries; ++k, ++x, ++y) *y = keep(active, *x);
  }
}

}  // namespace

void ProjectionVisitor::transfer(Link& link) {
  Level& coarse = link.coarse;
  const std::span<Field> halfway = to_coarse_nodes(link, link.time.projection, link.fine.slab.u);
  coarse.projected.resize(coarse.slab.u.size());
  for (int m = 1; m <= coarse.slab.nodes(); ++m) {
    link.space.project(halfway[m - 1], coarse.slab.u[m]);
    coarse.space.limit(coarse.slab.u[m]);
    coarse.projected[m].assign(coarse.slab.u[m]);
  }
  coarse.slab.changed();
}

void RestrictionVisitor::transfer(Link& link) {
  Slab& slab = link.coarse.slab;
  const Grid& grid = link.coarse.grid;
  slab.clear_forcing();
  slab.update_residual();  // now -F(V)
  const std::span<Field> halfway = to_coarse_nodes(link, link.time.restriction, link.fine.slab.residual);
  for (int m = 1; m <= slab.nodes(); ++m) {
    grid.shape(slab.forcing[m]);
    link.space.restrict(halfway[m - 1], slab.forcing[m]);
    subtract_where(grid.twig, slab.forcing[m], slab.residual[m], 0, slab.forcing[m]);
  }
  link.fluxes.compare(link.time, flux_correction_);
  slab.apply_forcing();
}

/// The parents of active elements are twigs and those of frozen ones are leaves. So one interpolation of the
/// change on twigs and the value on leaves makes the correction and the frozen elements at once.
void InterpolationVisitor::transfer(Link& link) {
  Level& coarse = link.coarse;
  Slab& fine = link.fine.slab;
  const bool correction = mode_ == Mode::correction;
  const std::span<Field> halfway = link.halfway();
  for (int m = 1; m <= coarse.slab.nodes(); ++m) {
    if (correction)
      subtract_where(coarse.grid.twig, coarse.slab.u[m], coarse.projected[m], 1, coarse.projected[m]);
    link.space.interpolate(correction ? coarse.projected[m] : coarse.slab.u[m], halfway[m - 1]);
  }
  for (int m = 1; m <= fine.nodes(); ++m) {
    if (correction) {
      keep_active(link.fine.grid, fine.u[m], fine.u[m]);
    } else {
      fine.u[m].fill(0);
    }
  }
  const NodeData<Pack> u = node_data(Slab::at_nodes(fine.u));
  across_nodes(link.time.interpolation, node_data(halfway), halfway[0].size(),
               [&](int m, int k, const Pack& value) { u[m][k] += value; });
  for (int m = 1; m <= fine.nodes(); ++m) {
    if (mode_ == Mode::frozen_only) copy_active(link.fine.grid, fine.u[0], fine.u[m]);
    fine.space.limit(fine.u[m]);
  }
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
