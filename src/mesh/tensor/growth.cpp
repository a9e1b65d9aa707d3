#include "mesh/tensor/growth.hpp"

#include <algorithm>
#include <utility>

namespace coppice::tensor {
namespace {

/// A rank with fewer elements of a level than fill two of the widest batches would wait longer for its
/// messages than it works. So a small level goes to few ranks, and its solves involve no others.
constexpr Position kMinElementsOfRank = 16;
/// Repartitioning costs about one sweep of the level, and a step takes some thirty sweeps. So it pays within
/// a step once the busiest rank has this fraction more elements than the best partition would give it.
constexpr double kMaxImbalance = 0.03;

/// The existing children of one parent.
struct Family {
  Position first = 0;  ///< the position of its first child
  int parent = kNoElement;
  unsigned children = 1;  ///< a bit for each child that exists
  bool active = true;
};

/// The families on the next finer level: all children of each twig, and the frozen children of a leaf that
/// touch a twig.
std::vector<Family> families_of(const TensorLevel& coarse, int ratio) {
  std::array<unsigned, kAllSides.size()> on_side{};  // a bit for each child that touches the side
  for (const Side side : coarse.sides()) {
    for (int child = 0; child < ratio; ++child)
      on_side[side] |= ratio == 1 || (child >> axis_of(side) & 1) == side % 2 ? 1U << child : 0;
  }
  const auto is_twig = [&](int slot) { return coarse.has_state(slot, ElementState::twig); };
  std::vector<Family> families;
  for (int slot = 0, count = coarse.active_count(); slot < count; ++slot) {
    unsigned children = is_twig(slot) ? (1U << ratio) - 1 : 0;
    for (const Side side : coarse.sides()) {
      if (is_twig(coarse.neighbours[slot].slots[side])) children |= on_side[side];
    }
    if (children != 0)
      families.push_back({coarse.elements[slot].position * ratio, slot, children, is_twig(slot)});
  }
  return families;
}

int parts_for(const TensorLevel& level, Position active) {
  return static_cast<int>(std::clamp<Position>(active / kMinElementsOfRank, 1, level.ranks.size()));
}

void repartition(TensorLevel& level, Position active, const std::vector<Family>& families) {
  std::vector<Point> loads;
  for (const Family& family : families) {
    if (family.active && level.ranks.are_several()) loads.push_back(level.centre_of_family(family.first));
  }
  const int parts = parts_for(level, active);
  const bool same_holders = level.repartitions > 0 && parts == level.partition.parts();

  level.partition = Partition(level.ranks, parts, level.base->bounds, std::move(loads));
  ++level.repartitions;
  if (same_holders) return;
  const Ranks& all = level.ranks;
  level.holders = parts == all.size() ? all : all.subset(level.partition.includes(all.rank()));
}

/// Sends each family to its owner, and returns this rank's families in order. Also sets the level's route
/// from the parents, and its counts of the active elements on other ranks.
std::vector<Family> send_to_owners(TensorLevel& level, std::vector<Family> families) {
  if (!level.ranks.are_several()) return families;
  std::vector<Family> leaving;
  std::vector<int> owners;
  level.remote_parents.clear();
  std::erase_if(families, [&](const Family& family) {
    const int owner = level.owner(family.first);
    if (owner == level.ranks.rank()) return false;
    leaving.push_back(family), owners.push_back(owner), level.remote_parents.push_back(family.parent);
    return true;
  });
  level.from_parents = Route(level.ranks, owners);
  for (int item = 0; Family family : level.from_parents.carry(leaving)) {
    if (family.parent != kNoElement) family.parent = kElsewhere - item++;
    families.push_back(family);
  }
  std::ranges::sort(families, {}, &Family::first);

  const auto own = static_cast<double>(level.ratio * std::ranges::count_if(families, &Family::active));
  level.active_elsewhere = static_cast<Position>(level.ranks.sum(own) - own);
  level.max_active = static_cast<int>(level.ranks.max(own));
  return families;
}

bool repartition_pays(const TensorLevel& level, Position active) {
  const int parts = parts_for(level, active);
  const Position best = (active / level.ratio + parts - 1) / parts * level.ratio;  // no cut divides a family
  return 2 * parts < level.partition.parts() ||
         level.max_active > (1 + kMaxImbalance) * static_cast<double>(best);
}

bool follows(const Element& last, const Family& family) {
  return last.position + 1 == family.first && (last.parent < 0) == (family.parent < 0);
}

void populate(TensorLevel& level, const std::vector<Family>& families) {
  level.elements.clear();

  level.patches.clear();
  level.hosts.clear();
  for (const ElementState state : {ElementState::leaf, ElementState::frozen}) {
    const bool active = state == ElementState::leaf;
    for (const Family& family : families) {
      if (family.active != active) continue;
      if (active && (level.patches.empty() || !follows(level.elements.back(), family)))
        level.patches.push_back({static_cast<int>(level.patches.size()), level.size()});

      for (int child = 0; child < level.ratio; ++child) {
        if ((family.children >> child & 1U) != 0)
          level.elements.push_back({family.first + child, state, family.parent});
      }
      if (active) level.patches.back().end = level.size();
    }
  }
  find_neighbours(level);
}

}  // namespace

void plant(TensorLevel& base) {
  const Position begin = base.extent * base.ranks.rank() / base.ranks.size();
  const Position end = base.extent * (base.ranks.rank() + 1) / base.ranks.size();
  std::vector<Family> families;
  for (Position position = begin; position < end; ++position) families.push_back({position});
  repartition(base, base.extent, families);
  populate(base, send_to_owners(base, families));
  base.remote_parents.clear();
  base.from_parents = {};
}

void grow(TensorLevel& coarse, TensorLevel& fine) {
  const std::vector<Family> families = families_of(coarse, fine.ratio);
  std::vector<Family> own = send_to_owners(fine, families);
  const Position active = fine.ratio * std::ranges::count_if(own, &Family::active) + fine.active_elsewhere;
  if (fine.ranks.are_several() && active > 0 && repartition_pays(fine, active)) {
    repartition(fine, active, families);
    own = send_to_owners(fine, families);
  }
  fine.to_parents = fine.from_parents.reversed();
  populate(fine, own);
  coarse.twigs_elsewhere = fine.ranks.are_several() && active > 0;
  for (int slot = 0, count = fine.active_count(); slot < count; slot += fine.ratio) {
    if (const int parent = fine.elements[slot].parent; parent >= 0)
      coarse.elements[parent].first_child = slot;
  }
}

}  // namespace coppice::tensor
