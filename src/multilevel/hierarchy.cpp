#include "multilevel/hierarchy.hpp"

#include <numeric>
#include <utility>

namespace coppice {

void Hierarchy::add_level(const LevelShape& shape) {
  space_.add_level(shape);
  Level& coarse = levels_.back();
  links_.emplace_back(space_, coarse, levels_.emplace_back(space_, levels() - 1, shape.nodes));
  pointers_.push_back(&levels_.back());
}

LevelSpan Hierarchy::group_from(int bottom, const Subcycling& subcycling) const {
  const LevelSpan finer = in_use().subspan(bottom);
  int count = 1;
  while (count < std::ssize(finer) && !subcycling.halves(bottom + count)) ++count;
  return finer.first(count);
}

Leaves& Hierarchy::leaves() {
  if (std::exchange(leaves_are_current_, true)) return *leaves_;
  space_.chain_leaves();
  if (!leaves_) leaves_ = std::make_unique<Leaves>(space_, levels_[0].slab.nodes());
  leaves_->grid.shape(leaves_->state);
  leaves_->slab.linearized.clear();
  return *leaves_;
}

void Hierarchy::free_stages() {
  constexpr std::size_t kLargeField = std::size_t{8} << 20U;  // bytes
  if (!leaves_ || leaves_->slab.explicit_scheme() == nullptr ||
      leaves_->state.size() * sizeof(Pack) < kLargeField)
    return;
  for (int m = 1; m < leaves_->slab.nodes(); ++m) leaves_->slab.u[m] = {};
  leaves_->previous_end = {};
}

void Hierarchy::set_nodes(int level, int nodes) {
  if (levels_[level].slab.nodes() == nodes) return;
  levels_[level].slab.set_nodes(nodes);
  for (int fine = std::max(level, 1); fine <= std::min(level + 1, levels() - 1); ++fine)
    link(fine).follow_nodes();
}

bool Hierarchy::set_twigs(std::vector<RangeSet>& twigs) {
  before_.resize(levels());
  for (int l = 1; l < levels(); ++l) before_[l].note(forest_.level(l));
  const std::optional<int> changed = set_mesh(twigs);
  for (int l = changed.value_or(levels()) + 1; l < levels(); ++l) carry_over(l);
  return changed.has_value();
}

std::optional<int> Hierarchy::set_mesh(std::vector<RangeSet>& twigs) {
  const std::optional<int> changed = space_.set_twigs(twigs);
  for (int l = changed.value_or(levels()) + 1; l < levels(); ++l) link(l).fluxes.update();
  leaves_are_current_ = leaves_are_current_ && !changed;
  return changed;
}

void Hierarchy::save(int bottom, Backup& backup) const {
  backup.bottom = bottom;
  backup.twigs.resize(levels());
  backup.states.resize(levels());
  backup.owned.resize(levels());
  for (int l = bottom; l < levels(); ++l) {
    backup.twigs[l] = forest_.level(l).twigs;
    backup.states[l].assign(levels_[l].state);
    if (ranks_.are_several()) backup.owned[l].note(forest_.level(l));
  }
}

void Hierarchy::restore(Backup& backup) {
  for (int l = 0; l < backup.bottom; ++l) backup.twigs[l] = forest_.level(l).twigs;
  set_mesh(backup.twigs);
  for (int l = backup.bottom; l < depth(); ++l) {
    if (ranks_.are_several()) migrate(l, backup.owned[l], backup.states[l]);
    levels_[l].state.assign(backup.states[l]);
  }
}

void Hierarchy::migrate(int level, OwnedElements& owned, Field& values) const {
  const int repartitions = forest_.level(level).repartitions;
  if (std::exchange(owned.repartitions, repartitions) == repartitions) return;
  std::vector<Element>& elements = owned.elements;
  std::vector<int> owners(elements.size());
  std::ranges::transform(elements, owners.begin(),
                         [&](const Element& element) { return forest_.owner(level, element.position); });
  const Route route(forest_.level(level).ranks, owners);
  const std::vector<Element> arrived = route.carry(elements);
  const int entries = values.entries();
  route.send(entries, [&](int slot, double* out) {
    for (int k = 0; k < entries; ++k) out[k] = values.at(slot, k);
  });

  std::vector<int> items(arrived.size());
  std::iota(items.begin(), items.end(), 0);
  std::ranges::sort(items, {},
                    [&](int item) { return std::pair(!arrived[item].active(), arrived[item].position); });
  elements.resize(items.size());
  values.resize((route.arrivals() + kLanes - 1) / kLanes, entries);
  for (int slot = 0; slot < route.arrivals(); ++slot) {
    elements[slot] = arrived[items[slot]];
    for (int k = 0; k < entries; ++k) values.at(slot, k) = route.in(items[slot])[k];
  }
}

void Hierarchy::project_state() {
  for (int l = depth() - 1; l > 0; --l) {
    Level& coarse = levels_[l - 1];
    link(l).project(levels_[l].state, coarse.state);
    coarse.dg.limit(coarse.state);
  }
}

void Hierarchy::carry_over(int level) {
  Level& fine = levels_[level];
  migrate(level, before_[level], fine.state);
  const std::vector<Element>& old = before_[level].elements;
  auto candidate = old.begin();
  kept_.build(fine.grid.size(), [&](int slot) {
    const Element& element = fine.grid.mesh.elements[slot];
    if (!element.active()) return kNoElement;
    while (candidate != old.end() && (!candidate->active() || candidate->position < element.position))
      ++candidate;
    const bool stays = candidate != old.end() && candidate->position == element.position;
    return stays ? static_cast<int>(candidate - old.begin()) : kNoElement;
  });
  Field& fresh = fine.previous_end;  // this field is unused between steps
  fine.grid.shape(fresh);
  link(level).in_space.fetch({&levels_[level - 1].state, 1});
  for_each_batch("carry_over", fine.grid.batches, [&](int b) {
    link(level).in_space.interpolate(levels_[level - 1].state, b, fresh[b]);
    kept_.gather(fine.state, b, fresh[b]);
  });
  std::swap(fine.state, fresh);
  fine.dg.limit(fine.state);
}

void Hierarchy::begin_step(LevelSpan levels, double time, double step) {
  for (Level* level : levels) {
    level->prepare(level->state, time, step, levels.back()->grid);
    level->slab.begin(level->state, step);
  }
}

void Hierarchy::end_step(LevelSpan levels) {
  for (std::size_t k = levels.size(); k-- > 0;) {
    Level& level = *levels[k];
    if (level.keep_non_negative() && k > 0) {
      link(level.grid.mesh.number).project(level.slab.u.back(), levels[k - 1]->slab.u.back());
      levels[k - 1]->dg.limit(levels[k - 1]->slab.u.back());
    }
    level.state.assign(level.slab.u.back());
  }
}

std::int64_t Hierarchy::take_element_solves() {
  std::int64_t sum = leaves_ ? leaves_->dg.take_element_solves() : 0;
  for (Level& level : levels_) sum += level.dg.take_element_solves();
  return static_cast<std::int64_t>(ranks_.sum(static_cast<double>(sum)));
}

}  // namespace coppice
