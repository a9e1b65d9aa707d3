#include "mesh/plane/plane_forest.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "mesh/plane/growth.hpp"

namespace coppice::plane {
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
void for_parents_around(const PlaneLevel& level, Position position, Visit visit) {
  visit(position / level.ratio);
  const Cell cell = level.cell_of(position);
  for (const Side side : kSides) {
    const bool has_sibling = level.ratio > 1 && (cell[axis_of(side)] % 2 == 0) == is_upper(side);
    if (const std::optional<Cell> next = has_sibling ? std::nullopt : level.beyond(cell, side))
      visit(level.position_of(*next) / level.ratio);
  }
}

void mark_twigs(PlaneLevel& level) {
  auto range = level.twigs.ranges().begin();
  const auto end = level.twigs.ranges().end();
  for (Element& element : std::span(level.elements).first(level.active_count())) {
    while (range != end && range->end <= element.position) ++range;
    element.state =
        range != end && range->begin <= element.position ? ElementState::twig : ElementState::leaf;
    element.first_child = kNoElement;
  }
  if (level.hosts.empty()) return;
  std::vector<ElementState> states(level.elements.size());
  std::ranges::transform(level.elements, states.begin(), &Element::state);
  level.add_ghosts(states);
  for (int slot = level.size(); slot < std::ssize(states); ++slot) level.elements[slot].state = states[slot];
}

}  // namespace

PlaneForest::PlaneForest(Position columns, Position rows, std::array<bool, 2> periodic, const Ranks& ranks) {
  PlaneLevel& base = planes_.emplace_back(PlaneLevel{
      {.extent = columns * rows, .columns = columns, .ranks = ranks.for_level(0)}, rows, 0, periodic});
  plant(base);
  put_on_top(base);
}

/// Children stay with their parents for as long as that is in balance.
void PlaneForest::add_level(int splits) {
  const PlaneLevel& top = planes_.back();
  PlaneLevel& level = planes_.emplace_back(PlaneLevel{{.number = levels(),
                                                       .extent = splits * splits * top.extent,
                                                       .columns = splits * top.columns,
                                                       .ratio = splits * splits,
                                                       .ranks = top.ranks.for_level(levels())},
                                                      splits * top.rows,
                                                      top.halvings + splits - 1,
                                                      top.periodic});
  level.partition = top.partition;
  level.holders = top.holders.for_level(level.number);
  put_on_top(level);
}

/// Works on stretches of rows, with the cells numbered row by row.
void PlaneForest::insert_with_neighbours(int number, const RangeSet& marked, Position layers,
                                         RangeSet& set) const {
  const PlaneLevel& level = planes_[number];
  const Position columns = level.columns;
  layers = std::min(layers, columns + level.rows);
  std::vector<Range> stretches;
  for_each_position(marked, [&](Position position) {
    const auto [column, row] = level.cell_of(position);
    stretches.push_back(
        {row * (columns + 1) + column, row * (columns + 1) + column + 1});  // a gap ends each row
  });
  const RangeSet in_rows = set_of(std::exchange(stretches, {}));
  for (Position up = -layers; up <= layers; ++up) {
    const auto reach = static_cast<Position>(std::sqrt(static_cast<double>(layers * layers - up * up)));
    for (const auto [begin, end] : in_rows.ranges()) {
      Position row = begin / (columns + 1) + up;
      if (level.periodic[1]) row = (row % level.rows + level.rows) % level.rows;
      if (row < 0 || row >= level.rows) continue;
      const Position from = begin % (columns + 1) - reach;
      const Position to = from + (end - begin) + 2 * reach;
      for (const Position shift : {-columns, Position{0}, columns}) {
        if (shift != 0 && !level.periodic[0]) continue;
        const Range part{std::max<Position>(from + shift, 0), std::min(to + shift, columns)};
        if (part.begin < part.end)
          stretches.push_back({row * columns + part.begin, row * columns + part.end});
      }
    }
  }
  for_each_position(set_of(std::exchange(stretches, {})), [&](Position index) {
    const Position position = level.position_of({index % columns, index / columns});
    stretches.push_back({position, position + 1});
  });
  set.unite(set_of(std::move(stretches)));
}

void PlaneForest::send_to_owners(int first, int last, std::vector<RangeSet>& twigs) const {
  const Ranks& ranks = planes_[first].ranks;
  if (!ranks.are_several()) return;
  std::vector<std::array<Position, 2>> leaving;  // a level and a position
  std::vector<int> owners;
  std::vector<std::vector<Range>> own(last);
  for (int number = first; number < last; ++number) {
    const PlaneLevel& level = planes_[number];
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

RangeSet PlaneForest::parents_around(int number, const std::vector<RangeSet>& twigs) const {
  const PlaneLevel& coarse = planes_[number - 1];
  const RangeSet& own = twigs[number - 1];
  if (!coarse.ranks.are_several()) return own;
  std::vector<Range> unknown;
  for_each_position(twigs[number], [&](Position position) {
    for_parents_around(planes_[number], position, [&](Position parent) {
      if (!own.contains(parent)) unknown.push_back({parent, parent + 1});
    });
  });
  std::vector<Range> asked;
  std::vector<int> owners;
  for_each_position(set_of(std::move(unknown)), [&](Position parent) {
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
void PlaneForest::nest_within(int kept, std::vector<RangeSet>& twigs) const {
  twigs.resize(planes_.size());
  twigs.back().clear();
  for (int number = 0; number < kept; ++number) twigs[number] = planes_[number].twigs;
  for (int number = levels() - 2; number > kept; --number) {
    std::vector<Range> lacking;
    for_each_position(twigs[number], [&](Position position) {
      for_parents_around(planes_[number], position, [&](Position parent) {
        if (!twigs[number - 1].contains(parent)) lacking.push_back({parent, parent + 1});
      });
    });
    twigs[number - 1].unite(set_of(std::move(lacking)));
  }
  send_to_owners(kept, levels(), twigs);
  for (int number = kept; kept > 0 && number < levels() - 1; ++number) {
    const RangeSet parents = parents_around(number, twigs);
    RangeSet with_room;
    for_each_position(twigs[number], [&](Position position) {
      bool fits = true;
      for_parents_around(planes_[number], position,
                         [&](Position parent) { fits = fits && parents.contains(parent); });
      if (fits) with_room.insert({position, position + 1});
    });
    twigs[number] = std::move(with_room);
  }
}

std::optional<int> PlaneForest::set_twigs(std::vector<RangeSet>& twigs) {
  nest_within(0, twigs);
  int changed = 0;
  while (changed < levels() && planes_[changed].twigs == twigs[changed]) ++changed;
  changed = static_cast<int>(planes_[0].ranks.min(changed));
  for (int number = changed; number < levels(); ++number) {
    PlaneLevel& level = planes_[number];
    const int cuts = level.cuts;
    if (number > changed) grow(planes_[number - 1], level);
    if (level.cuts != cuts) send_to_owners(number, number + 1, twigs);
    level.twigs = twigs[number];
    mark_twigs(level);
  }
  return changed < levels() ? std::optional(changed) : std::nullopt;
}

}  // namespace coppice::plane
