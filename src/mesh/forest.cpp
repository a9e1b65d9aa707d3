#include "mesh/forest.hpp"

#include <algorithm>

namespace coppice {
namespace {

void link_neighbours(MeshLevel& level) {
  for (int slot = 0; slot < level.size(); ++slot) {
    const int next = slot + 1 < level.size() ? slot + 1 : 0;
    const Position gap = level.elements[next].position - level.elements[slot].position;
    if (gap == 1 || (level.periodic && gap == 1 - level.extent)) {
      level.elements[slot].right = next;
      level.elements[next].left = slot;
    }
  }
}

void link_parents(MeshLevel& coarse, MeshLevel& fine) {
  int parent = 0;
  for (int slot = 0; slot < fine.size(); ++slot) {
    Element& child = fine.elements[slot];
    while (coarse.elements[parent].position < child.position / fine.ratio) ++parent;
    child.parent = parent;
    if (child.active() && child.position % fine.ratio == 0) coarse.elements[parent].first_child = slot;
  }
}

void find_patches(MeshLevel& level) {
  level.patches.clear();
  for (int slot = 0; slot < level.size(); ++slot) {
    if (!level.elements[slot].active()) continue;
    if (level.patches.empty() || level.patches.back().end < slot) level.patches.push_back({slot, slot});
    ++level.patches.back().end;
  }
}

}  // namespace

int MeshLevel::active_count() const {
  int count = 0;
  for (const Patch& patch : patches) count += patch.end - patch.begin;
  return count;
}

Forest::Forest(Position elements, bool periodic) {
  rebuild(levels_.emplace_back(MeshLevel{.extent = elements, .periodic = periodic}));
}

void Forest::add_level(int ratio) {
  const MeshLevel& top = levels_.back();
  levels_.push_back(
      {.number = levels(), .extent = ratio * top.extent, .ratio = ratio, .periodic = top.periodic});
}

int Forest::depth() const {
  int depth = 1;
  while (!levels_[depth - 1].twigs.empty()) ++depth;
  return depth;
}

bool Forest::set_twigs(std::vector<RangeSet>& twigs) {
  twigs.resize(levels_.size());
  twigs.back().clear();
  nest(twigs);
  bool changed = false;
  for (MeshLevel& level : levels_) {
    changed = changed || level.twigs != twigs[level.number];
    level.twigs = twigs[level.number];
    if (changed) rebuild(level);
  }
  return changed;
}

void Forest::accept_fine_to_coarse(ForestVisitor& visitor) const {
  for (int fine = depth() - 1; fine > 0; --fine) accept(visitor, fine);
}

/// A twig's neighbours are the parents of frozen elements, so they must be active: their parents are twigs.
void Forest::nest(std::vector<RangeSet>& twigs) const {
  for (int number = levels() - 2; number > 0; --number) {
    const MeshLevel& coarse = levels_[number - 1];
    const int ratio = levels_[number].ratio;
    for (const Range& range : twigs[number].ranges()) {
      const Range parents{(range.begin - 1 + ratio) / ratio - 1, range.end / ratio + 1};
      twigs[number - 1].insert_within(parents, coarse.extent, coarse.periodic);
    }
  }
}

void Forest::rebuild(MeshLevel& level) {
  active_.clear();
  if (level.number == 0) {
    active_.insert({0, level.extent});
  } else {
    for (const Range& range : levels_[level.number - 1].twigs.ranges()) {
      active_.insert({level.ratio * range.begin, level.ratio * range.end});
    }
  }
  existing_.clear();
  for (const Range& range : active_.ranges()) {
    existing_.insert_within({range.begin - 1, range.end + 1}, level.extent, level.periodic);
  }

  level.elements.clear();
  for (const Range& range : existing_.ranges()) {
    for (Position position = range.begin; position < range.end; ++position) {
      const ElementState if_active = level.twigs.contains(position) ? ElementState::twig : ElementState::leaf;
      level.elements.push_back({position, active_.contains(position) ? if_active : ElementState::frozen});
    }
  }
  link_neighbours(level);
  find_patches(level);
  if (level.number > 0) link_parents(levels_[level.number - 1], level);
}

}  // namespace coppice
