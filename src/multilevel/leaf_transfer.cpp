#include "multilevel/leaf_transfer.hpp"

namespace coppice {
namespace {

/// Calls `copy(origin, slot, lanes)` for the leaves. Where a batch of them is a batch of its level, one call
/// has all its lanes.
template <class Copy>
void for_each_leaf(const MeshLevel& leaves, Copy copy) {
  for (int slot = 0, size = leaves.size(); slot < size;) {
    const Origin origin = leaves.origins[slot];
    bool whole = slot % kLanes == 0 && origin.slot % kLanes == 0 && slot + kLanes <= size;
    for (int l = 1; whole && l < kLanes; ++l)
      whole =
          leaves.origins[slot + l].level == origin.level && leaves.origins[slot + l].slot == origin.slot + l;
    copy(origin, slot, whole);
    slot += whole ? kLanes : 1;
  }
}

void copy_elements(const Field& from, int from_slot, Field& to, int to_slot, bool whole_batch) {
  if (whole_batch) {
    std::copy_n(from[from_slot / kLanes], from.entries(), to[to_slot / kLanes]);
  } else {
    copy_lane(from[from_slot / kLanes], from_slot % kLanes, to[to_slot / kLanes], to_slot % kLanes,
              from.entries());
  }
}

/// The parent of a frozen element is a leaf.
void fill_frozen(Link& link, const Field& coarse, Field& fine) {
  const Grid& grid = link.fine.grid;
  std::vector<Pack> interpolated(grid.entries());
  link.in_space.fetch({&coarse, 1});
  for (int b = 0; b < grid.batches; ++b) {
    const Mask frozen = grid.exists[b] & ~grid.active[b];
    if (!xsimd::any(frozen)) continue;
    link.in_space.interpolate(coarse, b, interpolated.data());
    for (int k = 0; k < grid.entries(); ++k) fine(b, k) = select(frozen, interpolated[k], fine(b, k));
  }
}

template <class FieldOf>
void spread_to(Hierarchy& hierarchy, const Field& u, FieldOf field_of) {
  const int depth = hierarchy.depth();
  for (int l = 0; l < depth; ++l) hierarchy[l].grid.shape(field_of(l));
  for_each_leaf(hierarchy.leaves().grid.mesh, [&](Origin origin, int slot, bool whole) {
    copy_elements(u, slot, field_of(origin.level), origin.slot, whole);
  });
  for (int l = depth - 1; l > 0; --l) {
    Link& link = hierarchy.link(l);
    fill_frozen(link, field_of(l - 1), field_of(l));
    link.fine.dg.limit(field_of(l));
    link.project(field_of(l), field_of(l - 1));
  }
  if (depth > 1) hierarchy[0].dg.limit(field_of(0));
}

}  // namespace

Leaves& gather_leaves(Hierarchy& hierarchy) {
  Leaves& leaves = hierarchy.leaves();
  for_each_leaf(leaves.grid.mesh, [&](Origin origin, int slot, bool whole) {
    copy_elements(hierarchy[origin.level].state, origin.slot, leaves.state, slot, whole);
  });
  const int nodes = hierarchy.finest().slab.nodes();
  if (nodes != leaves.slab.nodes()) leaves.slab.set_nodes(nodes);
  leaves.dg.take_limited();
  return leaves;
}

void gather_start(Hierarchy& hierarchy) {
  Leaves& leaves = hierarchy.leaves();
  for_each_leaf(leaves.grid.mesh, [&](Origin origin, int slot, bool whole) {
    copy_elements(hierarchy[origin.level].slab.u[0], origin.slot, leaves.slab.u[0], slot, whole);
  });
}

void spread_leaves(Hierarchy& hierarchy, const Field& on_leaves, std::span<Field> on_levels) {
  spread_to(hierarchy, on_leaves, [&](int l) -> Field& { return on_levels[l]; });
}

void spread_end(Hierarchy& hierarchy) {
  spread_to(hierarchy, hierarchy.leaves().slab.u.back(),
            [&](int l) -> Field& { return hierarchy[l].slab.u.back(); });
}

void StepperOnLeaves::commit(double time, double end, Supervisor& supervisor) {
  Leaves& leaves = hierarchy_.leaves();
  if (leaves.keep_non_negative()) spread_end(hierarchy_);
  leaves.state.assign(leaves.slab.u.back());
  for (Level* level : hierarchy_.in_use()) {
    std::swap(level->slab.u[0], level->state);
    level->state.assign(level->slab.u.back());
  }
  supervisor.record_step({solved_, time, end}, *this);
}

}  // namespace coppice
