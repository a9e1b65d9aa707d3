#include "mesh/plane/plane_forest.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// For each parent and each of its children, a slot or kNoElement.
class Children {
 public:
  Children(const PlaneLevel& coarse, int ratio)
      : coarse_(coarse), ratio_(ratio), slots_(coarse.elements.size() * ratio, kNoElement) {}

  int& operator()(int parent, int child) { return slots_[parent * ratio_ + child]; }
  /// The entry of a child's neighbour, or null if that has no parent.
  int* beyond(const Element& child, Side side) {
    const int bit = ratio_ > 1 ? 1 << axis_of(side) : 0;
    const int number = static_cast<int>(child.position & (ratio_ - 1));
    const bool has_sibling = bit != 0 && ((number & bit) == 0) == is_upper(side);
    const int parent = has_sibling ? child.parent : coarse_.neighbours[child.parent][side];
    return parent == kNoElement ? nullptr : &(*this)(parent, number ^ bit);
  }

 private:
  const PlaneLevel& coarse_;
  int ratio_;
  std::vector<int> slots_;
};

void find_rims(PlaneLevel& level) {
  level.rims.clear();
  std::vector<int> last_patch(level.size(), -1);
  for (Patch& patch : level.patches) {
    patch.rim_begin = static_cast<int>(level.rims.size());
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (const int next : level.neighbours[slot]) {
        if (next != kNoElement && !level.elements[next].active() &&
            std::exchange(last_patch[next], patch.number) != patch.number)
          level.rims.push_back(next);
      }
    }
    patch.rim_end = static_cast<int>(level.rims.size());
  }
}

/// Gives a level the children of the twigs, all as leaves, and their frozen neighbours.
void grow(PlaneLevel& coarse, PlaneLevel& fine) {
  constexpr int kWanted = -2;
  Children children(coarse, fine.ratio);
  const auto add = [&](int parent, int child, ElementState state) {
    const Cell& cell = coarse.cells[parent];
    children(parent, child) = fine.size();
    fine.elements.push_back({coarse.elements[parent].position * fine.ratio + child, state, parent});
    fine.cells.push_back(fine.ratio == 1 ? cell : Cell{2 * cell[0] + child % 2, 2 * cell[1] + child / 2});
  };
  fine.elements.clear();
  fine.cells.clear();
  fine.patches.clear();
  for (int parent = 0; parent < coarse.size(); ++parent) {
    if (coarse.elements[parent].state != ElementState::twig) continue;
    if (fine.patches.empty() || fine.elements.back().parent + 1 < parent)
      fine.patches.push_back({static_cast<int>(fine.patches.size()), fine.size()});
    coarse.elements[parent].first_child = fine.size();
    for (int child = 0; child < fine.ratio; ++child) add(parent, child, ElementState::leaf);
    fine.patches.back().end = fine.size();
  }
  for (const Element& element : fine.elements) {
    for (const Side side : kSides) {
      if (int* next = children.beyond(element, side); next != nullptr && *next == kNoElement) *next = kWanted;
    }
  }
  for (int parent = 0; parent < coarse.size(); ++parent) {
    for (int child = 0; child < fine.ratio; ++child) {
      if (children(parent, child) == kWanted) add(parent, child, ElementState::frozen);
    }
  }
  fine.neighbours.resize(fine.size());
  for (int slot = 0; slot < fine.size(); ++slot) {
    for (const Side side : kSides) {
      const int* next = children.beyond(fine.elements[slot], side);
      fine.neighbours[slot][side] = next == nullptr ? kNoElement : *next;
    }
  }
  find_rims(fine);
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
}

}  // namespace

PlaneForest::PlaneForest(Position columns, Position rows, std::array<bool, 2> periodic) {
  PlaneLevel& base =
      planes_.emplace_back(PlaneLevel{{.extent = columns * rows, .columns = columns}, rows, 0, periodic});
  for (Position position = 0; position < base.extent; ++position) {
    base.elements.push_back({position});
    const Cell cell = base.cells.emplace_back(base.cell_of(position));
    std::array<int, 4>& neighbours = base.neighbours.emplace_back();
    for (const Side side : kSides) {
      const std::optional<Cell> next = base.beyond(cell, side);
      neighbours[side] = next ? static_cast<int>(base.position_of(*next)) : kNoElement;
    }
  }
  base.patches = {{.end = base.size()}};
  put_on_top(base);
}

void PlaneForest::add_level(int splits) {
  const PlaneLevel& top = planes_.back();
  put_on_top(planes_.emplace_back(PlaneLevel{{.number = levels(),
                                              .extent = splits * splits * top.extent,
                                              .columns = splits * top.columns,
                                              .ratio = splits * splits},
                                             splits * top.rows,
                                             top.halvings + splits - 1,
                                             top.periodic}));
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
  for (int number = kept; kept > 0 && number < levels() - 1; ++number) {
    RangeSet with_room;
    for_each_position(twigs[number], [&](Position position) {
      bool fits = true;
      for_parents_around(planes_[number], position,
                         [&](Position parent) { fits = fits && twigs[number - 1].contains(parent); });
      if (fits) with_room.insert({position, position + 1});
    });
    twigs[number] = std::move(with_room);
  }
}

std::optional<int> PlaneForest::set_twigs(std::vector<RangeSet>& twigs) {
  nest_within(0, twigs);
  std::optional<int> changed;
  for (PlaneLevel& level : planes_) {
    if (changed) grow(planes_[level.number - 1], level);
    if (!changed && level.twigs == twigs[level.number]) continue;
    changed = changed.value_or(level.number);
    level.twigs = twigs[level.number];
    mark_twigs(level);
  }
  return changed;
}

}  // namespace coppice::plane
