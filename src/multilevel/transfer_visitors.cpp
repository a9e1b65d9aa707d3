#include "multilevel/transfer_visitors.hpp"

#include "fields/launch.hpp"
#include "time/node_kernel.hpp"

namespace coppice {
namespace {

/// V = `combine(U, V, twig)` at node m, on some elements of a level.
template <class Combine>
void update_projected(Level& level, const LaneSet& where, int m, Combine combine) {
  const Grid& grid = level.grid;
  const int entries = grid.entries();
  for (int b = 0; b < grid.batches; ++b) {
    if (!where.touches(b)) continue;
    const Mask chosen = where[b];
    const Mask twig = grid.twig[b];
    const Pack* u = level.slab.u[m][b];
    Pack* v = level.projected[m][b];
    for (int k = 0; k < entries; ++k) v[k] = select(chosen, combine(u[k], v[k], twig), v[k]);
  }
}

}  // namespace

void TransferVisitor::visit(const MeshLevel& fine, Patches patches) {
  Link& link = hierarchy_.link(fine.number);
  children.reset(link.fine.grid.batches);
  parents.reset(link.coarse.grid.batches);
  for (const Patch& patch : patches) {
    children.insert(patch.begin, patch.end);
    if (const int first = fine.elements[patch.begin].parent; first >= 0)
      parents.insert(first, fine.elements[patch.end - 1].parent + 1);
  }
  for (const int slot : fine.remote_parents) {
    if (link.coarse.grid.mesh.elements[slot].state == ElementState::twig) parents.insert(slot, slot + 1);
  }
  transfer(link, patches);
}

void TransferVisitor::include_frozen(const MeshLevel& fine, Patches patches) {
  const auto include = [&](std::span<const int> frozen_around) {
    for (const int slot : frozen_around) {
      children.insert(slot, slot + 1);
      if (const int parent = fine.elements[slot].parent; parent >= 0) parents.insert(parent, parent + 1);
    }
  };
  for (const Patch& patch : patches) include(fine.frozen_around(patch));
  include(std::span(fine.frozen_layer).last(fine.frozen_for_other_ranks));
  for (const int slot : fine.remote_parents) parents.insert(slot, slot + 1);
}

PackArray& TransferVisitor::halfway(const Link& link) {
  halfway_.resize(link.coarse.slab.nodes(), link.fine.grid.entries());
  return halfway_;
}

template <class ToParents>
void TransferVisitor::coarsen(const Link& link, const KernelMatrix& in_time, std::vector<Field>& fine,
                              std::vector<Field>& coarse, ToParents to_parents) {
  link.in_space.prepare_receiving(Slab::at_nodes(coarse));
  PackArray& values = halfway(link);
  const int entries = values.columns();
  for_each_batch("coarsen", link.fine.grid.batches, [&](int b) {
    if (!children.touches(b)) return;
    across_nodes(
        in_time, node_data(Slab::at_nodes(fine), b), entries,
        [out = values.data(), entries](int m, int k, const Pack& value) { out[m * entries + k] = value; });
    for (int m = 1; m <= values.rows(); ++m) to_parents(b, values[m - 1], coarse[m]);
  });
  link.in_space.deliver(parents.masks());
}

void ProjectionVisitor::transfer(Link& link, Patches /*patches*/) {
  Level& coarse = link.coarse;
  coarsen(link, link.in_time->projection, link.fine.slab.u, coarse.slab.u,
          [&](int b, const Pack* u, Field& to) { link.in_space.project(b, u, parents.masks(), to); });
  link.in_space.match_totals(parents.masks());
  coarse.projected.resize(coarse.slab.u.size());
  for (int m = 1; m <= coarse.slab.nodes(); ++m) {
    coarse.dg.limit(coarse.slab.u[m]);
    coarse.grid.shape(coarse.projected[m]);
    update_projected(coarse, parents, m,
                     [](const Pack& u, const Pack& /*v*/, const Mask& /*twig*/) { return u; });
  }
  coarse.slab.changed();
}

void RestrictionVisitor::transfer(Link& link, Patches patches) {
  Slab& slab = link.coarse.slab;
  slab.clear_forcing();
  slab.update_residual();  // now -F(V)
  for (Field& forcing : Slab::at_nodes(slab.forcing)) slab.layout().shape_active(forcing);
  coarsen(link, link.in_time->restriction, link.fine.slab.residual, slab.forcing,
          [&](int b, const Pack* r, Field& to) { link.in_space.restrict(b, r, parents.masks(), to); });
  slab.force(parents.masks());
  link.fluxes.compare(patches, *link.in_time, flux_correction_);
}

/// The parents of active elements are twigs and those of frozen ones are leaves. So one interpolation of the
/// change on twigs and the value on leaves makes the correction and the frozen elements at once.
void InterpolationVisitor::transfer(Link& link, Patches patches) {
  const Grid& grid = link.fine.grid;
  const bool correction = mode_ == Mode::correction;
  include_frozen(grid.mesh, patches);
  for (int m = 1; correction && m <= link.coarse.slab.nodes(); ++m) {
    update_projected(link.coarse, parents, m,
                     [](const Pack& u, const Pack& v, const Mask& twig) { return u - keep(twig, v); });
  }
  link.in_space.fetch(Slab::at_nodes(correction ? link.coarse.projected : link.coarse.slab.u));
  for_each_batch("interpolate", grid.batches, [&](int b) {
    const Mask spared = mode_ == Mode::frozen_only     ? grid.active[b]
                        : mode_ == Mode::all_but_twigs ? grid.twig[b]
                                                       : Mask(false);
    if (const Mask written = children[b] & ~spared; xsimd::any(written)) interpolate_batch(link, b, written);
  });
  Slab& fine = link.fine.slab;
  const bool complete = correction || mode_ == Mode::first_values;
  for (int m = 1; complete && m <= fine.nodes(); ++m) link.fine.dg.limit(fine.u[m]);
  fine.changed();
  if (correction) link.fluxes.inherit_balance(patches);
}

void InterpolationVisitor::interpolate_batch(Link& link, int batch, const Mask& written) {
  const bool correction = mode_ == Mode::correction;
  const std::vector<Field>& coarse = correction ? link.coarse.projected : link.coarse.slab.u;
  PackArray& values = halfway(link);
  NodeData<Pack> in;
  for (int m = 1; m <= values.rows(); ++m) {
    in[m - 1] = values[m - 1];
    link.in_space.interpolate(coarse[m], batch, in[m - 1]);
  }
  if (!xsimd::all(written)) {
    for (Pack& value : std::span(values.data(), values.size())) value = keep(written, value);
  }
  const NodeData<Pack> u = node_data(Slab::at_nodes(link.fine.slab.u), batch);
  const Mask kept = correction ? link.fine.grid.active[batch] | ~written : ~written;
  across_nodes(link.in_time->interpolation, in, values.columns(),
               [&u, kept](int m, int k, const Pack& value) { u[m][k] = keep(kept, u[m][k]) + value; });
}

void ClosingVisitor::transfer(Link& link, Patches patches) {
  Field& end = link.coarse.slab.u.back();
  if (flux_correction_) link.fluxes.close(patches);
  link.in_space.prepare_receiving({&end, 1});
  for_each_batch("close", link.fine.grid.batches, [&](int b) {
    if (children.touches(b)) link.in_space.project(b, link.fine.slab.u.back()[b], parents.masks(), end);
  });
  link.in_space.deliver(parents.masks());
  link.in_space.match_totals(parents.masks());
  link.coarse.dg.limit(end);
  link.coarse.slab.changed();
}

}  // namespace coppice
