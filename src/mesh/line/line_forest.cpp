#include "mesh/line/line_forest.hpp"

namespace coppice::line {
namespace {

void link_neighbours(LineLevel& level) {
  level.neighbours.assign(level.elements.size(), {kNoElement, kNoElement});
  for (int slot = 0; slot < level.size(); ++slot) {
    const int next = slot + 1 < level.size() ? slot + 1 : 0;
    const Position gap = level.elements[next].position - level.elements[slot].position;
    if (gap == 1 || (level.periodic && gap == 1 - level.extent)) {
      level.neighbours[slot][kRight] = next;
      level.neighbours[next][kLeft] = slot;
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

void find_patches(LineLevel& level) {
  level.patches.clear();
  for (int slot = 0; slot < level.size(); ++slot) {
    if (!level.elements[slot].active()) continue;
    if (level.patches.empty() || level.patches.back().end < slot)
      level.patches.push_back({static_cast<int>(level.patches.size()), slot, slot});
    ++level.patches.back().end;
  }
  level.frozen_layer.clear();
  for (Patch& patch : level.patches) {
    patch.frozen_begin = static_cast<int>(level.frozen_layer.size());
    for (const int slot : {level.neighbours[patch.begin][kLeft], level.neighbours[patch.end - 1][kRight]}) {
      if (slot != kNoElement && !level.elements[slot].active()) level.frozen_layer.push_back(slot);
    }
    patch.frozen_end = static_cast<int>(level.frozen_layer.size());
  }
}

}  // namespace

LineForest::LineForest(Position elements, bool periodic) {
  put_on_top(lines_.emplace_back(LineLevel{{.extent = elements}, periodic}));
  rebuild(lines_.back());
}

void LineForest::insert_with_neighbours(int level, const RangeSet& marked, Position layers,
                                        RangeSet& set) const {
  for (const Range& range : marked.ranges())
    set.insert_within({range.begin - layers, range.end + layers}, lines_[level].extent,
                      lines_[level].periodic);
}

void LineForest::add_level(int ratio) {
  const LineLevel& top = lines_.back();
  put_on_top(lines_.emplace_back(
      LineLevel{{.number = levels(), .extent = ratio * top.extent, .ratio = ratio}, top.periodic}));
}

std::optional<int> LineForest::set_twigs(std::vector<RangeSet>& twigs) {
  nest_within(0, twigs);
  std::optional<int> changed;
  for (LineLevel& level : lines_) {
    if (!changed && level.twigs == twigs[level.number]) continue;
    changed = changed.value_or(level.number);
    level.twigs = twigs[level.number];
    rebuild(level);
  }
  return changed;
}

void LineForest::chain_leaves(LineLevel& chain) const {
  chain.number = kLeaves;
  chain.periodic = lines_[0].periodic;
  chain.extent = lines_[depth() - 1].extent;
  chain.elements.clear();
  chain.origins.clear();
  chain.extents.clear();
  for (int slot = 0; slot < lines_[0].size(); ++slot) append_leaves({0, slot}, chain);
  const int size = chain.size();
  chain.patches.assign(1, {.end = size});
  chain.neighbours.resize(size);
  for (int slot = 0; slot < size; ++slot) chain.neighbours[slot] = {slot - 1, slot + 1};
  chain.neighbours.front()[kLeft] = chain.periodic ? size - 1 : kNoElement;
  chain.neighbours.back()[kRight] = chain.periodic ? 0 : kNoElement;
}

void LineForest::append_leaves(Origin root, LineLevel& chain) const {
  const Element& element = lines_[root.level].elements[root.slot];
  if (element.state == ElementState::twig) {
    for (int k = 0; k < lines_[root.level + 1].ratio; ++k)
      append_leaves({root.level + 1, element.first_child + k}, chain);
    return;
  }
  chain.elements.push_back({element.position});
  chain.origins.push_back(root);
  chain.extents.push_back(lines_[root.level].extent);
}

/// The neighbours of a twig are the parents of frozen elements, so they must be active. Their own parents
/// must therefore be twigs.
void LineForest::nest_within(int kept, std::vector<RangeSet>& twigs) const {
  twigs.resize(lines_.size());
  twigs.back().clear();
  for (int number = 0; number < kept; ++number) twigs[number] = lines_[number].twigs;
  for (int number = levels() - 2; number > kept; --number) {
    const LineLevel& coarse = lines_[number - 1];
    const int ratio = lines_[number].ratio;
    for (const Range& range : twigs[number].ranges()) {
      const Range parents{(range.begin - 1 + ratio) / ratio - 1, range.end / ratio + 1};
      twigs[number - 1].insert_within(parents, coarse.extent, coarse.periodic);
    }
  }
  for (int number = kept; kept > 0 && number < levels() - 1; ++number) {
    const LineLevel& coarse = lines_[number - 1];
    const RangeSet& parents = twigs[number - 1];
    const auto is_leaf = [&](Position position) {
      if (coarse.periodic) return !parents.contains((position + coarse.extent) % coarse.extent);
      return 0 <= position && position < coarse.extent && !parents.contains(position);
    };
    const int ratio = lines_[number].ratio;
    room_.clear();
    for (const auto [begin, end] : parents.ranges())
      room_.insert({ratio * begin + (is_leaf(begin - 1) ? 1 : 0), ratio * end - (is_leaf(end) ? 1 : 0)});
    twigs[number].intersect(room_);
  }
}

void LineForest::rebuild(LineLevel& level) {
  active_.clear();
  if (level.number == 0) {
    active_.insert({0, level.extent});
  } else {
    for (const Range& range : lines_[level.number - 1].twigs.ranges())
      active_.insert({level.ratio * range.begin, level.ratio * range.end});
  }
  existing_.clear();
  insert_with_neighbours(level.number, active_, 1, existing_);

  level.elements.clear();
  for (const Range& range : existing_.ranges()) {
    for (Position position = range.begin; position < range.end; ++position) {
      const ElementState if_active = level.twigs.contains(position) ? ElementState::twig : ElementState::leaf;
      level.elements.push_back({position, active_.contains(position) ? if_active : ElementState::frozen});
    }
  }
  link_neighbours(level);
  find_patches(level);
  if (level.number > 0) link_parents(lines_[level.number - 1], level);
}

}  // namespace coppice::line
