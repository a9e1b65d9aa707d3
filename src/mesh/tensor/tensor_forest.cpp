#include "mesh/tensor/tensor_forest.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "mesh/tensor/growth.hpp"

namespace coppice::tensor {
namespace {

template <class Visit>
void for_each_position(const RangeSet& set, Visit visit) {
  for (const Range& range : set.ranges()) {
    for (Position position = range.begin; position < range.end; ++position) visit(position);
  }
}

RangeSet set_of(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::begin);
  RangeSet set;
  for (const Range& range : ranges) set.insert(range);
  return set;
}

/// Calls `visit(parent)` for the parents of an element and of its neighbours.
template <class Visit>
void for_parents_around(const TensorLevel& level, Position position, Visit visit) {
  visit(position / level.ratio);
  for (const Side side : level.sides()) {
    if (level.faces_sibling(position, side)) continue;
    if (const Position next = level.beyond(position, side).position; next >= 0) visit(next / level.ratio);
  }
}

/// The parents of some twigs and of their neighbours, apart from those in `known`.
RangeSet missing_parents(const TensorLevel& level, const RangeSet& twigs, const RangeSet& known) {
  std::vector<Range> missing;
  for_each_position(twigs, [&](Position position) {
    for_parents_around(level, position, [&](Position parent) {
      if (!known.contains(parent)) missing.push_back({parent, parent + 1});
    });
  });
  return set_of(std::move(missing));
}

/// A position that has been reached from a marked element by straight walks, each along a different axis.
struct Walk {
  Position position;
  unsigned axes_used;  ///< a bit for each axis walked along, in the axes of the position's own tree
  Position budget;     ///< the squared radius, less the squared lengths of the walks so far
};

/// Walks straight on through one side, and adds every position within the budget to `reached`. The walk ends
/// at a marked element, whose own walks reach further.
void walk_on(const TensorLevel& level, const RangeSet& marked, const Walk& start, Side side,
             std::vector<Walk>& reached) {
  Walk walk{start.position, start.axes_used | 1U << axis_of(side), 0};
  for (Position steps = 1; steps * steps <= start.budget; ++steps) {
    const auto [next, orientation] = level.beyond(walk.position, side);
    if (next < 0 || next == start.position || marked.contains(next)) return;
    const Orientation& turn = level.base->orientations[orientation];
    unsigned axes_used = 0;
    for (int axis = 0; axis < level.base->dimension; ++axis)
      axes_used |= (walk.axes_used >> axis & 1U) << turn.axes[axis];
    side = opposite(turn.facing(side));
    reached.push_back(walk = {next, axes_used, start.budget - steps * steps});
  }
}

void mark_twigs(TensorLevel& level) {
  for (Element& element : std::span(level.elements).first(level.active_count())) {
    element.state = level.twigs.contains(element.position) ? ElementState::twig : ElementState::leaf;
    element.first_child = kNoElement;
  }
  if (level.hosts.empty()) return;
  std::vector<ElementState> states(level.elements.size());
  std::ranges::transform(level.elements, states.begin(), &Element::state);
  level.add_ghosts(states);
  for (int slot = level.size(); slot < std::ssize(states); ++slot) level.elements[slot].state = states[slot];
}

}  // namespace

TensorForest::TensorForest(std::shared_ptr<const BaseMesh> base, const Ranks& ranks)
    : base_(std::move(base)) {
  TensorLevel& roots = tensor_levels_.emplace_back(
      TensorLevel{{.extent = base_->trees, .ranks = ranks.for_level(0)}, base_.get()});
  plant(roots);
  put_on_top(roots);
}

/// Children stay with their parents for as long as that is in balance.
void TensorForest::add_level(int splits) {
  const TensorLevel& top = tensor_levels_.back();
  const int ratio = splits > 1 ? 1 << base_->dimension : 1;
  TensorLevel& level = tensor_levels_.emplace_back(
      TensorLevel{{.number = levels(), .extent = ratio * top.extent, .ratio = ratio}, base_.get()});
  level.ranks = top.ranks.for_level(level.number);
  level.holders = top.holders.for_level(level.number);
  level.halvings = top.halvings + splits - 1;
  level.axis_bits = top.axis_bits * ratio + splits - 1;
  level.partition = top.partition;
  put_on_top(level);
}

/// Every order of the axes is walked, since neighbouring trees need not agree on which comes first.
void TensorForest::insert_with_neighbours(int number, const RangeSet& marked, Position layers,
                                          RangeSet& set) const {
  const TensorLevel& level = tensor_levels_[number];
  layers = std::min<Position>(layers, std::numeric_limits<int>::max());  // so that its square is finite
  std::vector<Walk> walks;
  std::vector<Range> found;
  for_each_position(marked, [&](Position position) { walks.push_back({position, 0, layers * layers}); });
  while (!walks.empty()) {
    for (const Walk& walk : std::exchange(walks, {})) {
      for (const Side side : level.sides()) {
        if ((walk.axes_used >> axis_of(side) & 1U) == 0) walk_on(level, marked, walk, side, walks);
      }
    }
    // Among the walks with the same position and axes, only the one with the largest budget matters.
    std::ranges::sort(
        walks, {}, [](const Walk& walk) { return std::tuple(walk.position, walk.axes_used, -walk.budget); });
    const auto key = [](const Walk& walk) { return std::pair(walk.position, walk.axes_used); };
    walks.erase(std::ranges::unique(walks, {}, key).begin(), walks.end());
    for (const Walk& walk : walks) found.push_back({walk.position, walk.position + 1});
  }
  set.unite(marked);
  set.unite(set_of(std::move(found)));
}

void TensorForest::send_to_owners(int first, int last, std::vector<RangeSet>& twigs) const {
  const Ranks& ranks = tensor_levels_[first].ranks;
  if (!ranks.are_several()) return;
  std::vector<std::array<Position, 2>> leaving;  // a level and a position
  std::vector<int> owners;
  std::vector<std::vector<Range>> own(last);
  for (int number = first; number < last; ++number) {
    const TensorLevel& level = tensor_levels_[number];
    for_each_position(twigs[number], [&](Position position) {
      const int owner = level.slot_of(position) != kNoElement ? ranks.rank() : level.owner(position);
      if (owner == ranks.rank()) return own[number].push_back({position, position + 1});
      leaving.push_back({number, position}), owners.push_back(owner);
    });
  }
  for (const auto& [number, position] : Route(ranks, owners).carry(leaving))
    own[number].push_back({position, position + 1});
  for (int number = first; number < last; ++number) twigs[number] = set_of(std::move(own[number]));
}

RangeSet TensorForest::parents_around(int number, const std::vector<RangeSet>& twigs) const {
  const TensorLevel& coarse = tensor_levels_[number - 1];
  const RangeSet& own = twigs[number - 1];
  if (!coarse.ranks.are_several()) return own;
  std::vector<Range> asked;
  std::vector<int> owners;
  for_each_position(missing_parents(tensor_levels_[number], twigs[number], own), [&](Position parent) {
    asked.push_back({parent, parent + 1}), owners.push_back(coarse.owner(parent));
  });
  const Route route(coarse.ranks, owners);
  std::vector<Range> answers = route.carry(asked);
  for (Range& answer : answers) answer.end = own.contains(answer.begin) ? answer.end : answer.begin;
  RangeSet known = set_of(route.reversed().carry(answers));
  known.unite(own);
  return known;
}

/// A twig's neighbours are the parents of frozen elements, so they must be active: their parents are twigs.
void TensorForest::nest_within(int kept, std::vector<RangeSet>& twigs) const {
  twigs.resize(tensor_levels_.size());
  twigs.back().clear();
  for (int number = 0; number < kept; ++number) twigs[number] = tensor_levels_[number].twigs;
  for (int number = levels() - 2; number > kept; --number)
    twigs[number - 1].unite(missing_parents(tensor_levels_[number], twigs[number], twigs[number - 1]));
  send_to_owners(kept, levels(), twigs);
  for (int number = kept; kept > 0 && number < levels() - 1; ++number) {
    const RangeSet parents = parents_around(number, twigs);
    RangeSet with_room;
    for_each_position(twigs[number], [&](Position position) {
      bool fits = true;
      for_parents_around(tensor_levels_[number], position,
                         [&](Position parent) { fits = fits && parents.contains(parent); });
      if (fits) with_room.insert({position, position + 1});
    });
    twigs[number] = std::move(with_room);
  }
}

std::optional<int> TensorForest::set_twigs(std::vector<RangeSet>& twigs) {
  nest_within(0, twigs);
  int changed = 0;
  while (changed < levels() && tensor_levels_[changed].twigs == twigs[changed]) ++changed;
  changed = static_cast<int>(tensor_levels_[0].ranks.min(changed));
  for (int number = changed; number < levels(); ++number) {
    TensorLevel& level = tensor_levels_[number];
    const int repartitions = level.repartitions;
    if (number > changed) grow(tensor_levels_[number - 1], level);
    if (level.repartitions != repartitions) send_to_owners(number, number + 1, twigs);
    level.twigs = twigs[number];
    mark_twigs(level);
  }
  return changed < levels() ? std::optional(changed) : std::nullopt;
}

}  // namespace coppice::tensor
