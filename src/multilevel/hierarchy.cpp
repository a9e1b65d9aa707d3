#include "multilevel/hierarchy.hpp"

#include <utility>

namespace coppice {

Hierarchy::Hierarchy(const Problem& problem, const LevelShape& base, SpaceOptions space,
                     const TransferOptions& transfer)
    : problem_(problem),
      space_options_(std::move(space)),
      transfer_options_(transfer),
      forest_(base.elements, problem.periodic()) {
  levels_.emplace_back(problem_, forest_.level(0), base, space_options_);
}

void Hierarchy::add_level(const LevelShape& shape) {
  Level& coarse = levels_.back();
  forest_.add_level(static_cast<int>(shape.elements / coarse.grid.mesh.extent));
  Level& fine = levels_.emplace_back(problem_, forest_.level(levels() - 1), shape, space_options_);
  links_.emplace_back(coarse, fine, transfer_options_);
}

void Hierarchy::set_nodes(int level, int nodes) {
  if (levels_[level].slab.nodes() == nodes) return;
  levels_[level].slab.set_nodes(nodes);
  for (int fine = std::max(level, 1); fine <= std::min(level + 1, levels() - 1); ++fine) {
    link(fine).time = {levels_[fine - 1].slab.collocation(), levels_[fine].slab.collocation()};
  }
}

bool Hierarchy::set_twigs(std::vector<RangeSet>& twigs) {
  old_elements_.resize(levels());
  for (int l = 1; l < levels(); ++l) old_elements_[l] = forest_.level(l).elements;
  if (!set_mesh(twigs)) return false;
  for (int l = 1; l < levels(); ++l) carry_over(l);
  return true;
}

bool Hierarchy::set_mesh(std::vector<RangeSet>& twigs) {
  if (!forest_.set_twigs(twigs)) return false;
  levels_[0].grid.update();
  for (int l = 1; l < levels(); ++l) {
    levels_[l].grid.update();
    link(l).space.update();
    link(l).fluxes.update();
  }
  return true;
}

void Hierarchy::project_state() {
  for (int l = depth() - 1; l > 0; --l) {
    link(l).space.project(levels_[l].state, levels_[l - 1].state);
    levels_[l - 1].space.limit(levels_[l - 1].state);
  }
}

void Hierarchy::carry_over(int level) {
  Level& fine = levels_[level];
  const std::vector<Element>& old = old_elements_[level];
  auto candidate = old.begin();
  kept_.build(fine.grid.size(), [&](int slot) {
    const Element& element = fine.grid.mesh.elements[slot];
    while (candidate != old.end() && candidate->position < element.position) ++candidate;
    const bool stays = candidate != old.end() && candidate->position == element.position &&
                       candidate->active() && element.active();
    return stays ? static_cast<int>(candidate - old.begin()) : kNoElement;
  });
  Field& fresh = fine.previous_end;  // free between steps
  link(level).space.interpolate(levels_[level - 1].state, fresh);
  for (int b = 0; b < fine.grid.batches; ++b) kept_.gather(fine.state, b, fresh[b]);
  std::swap(fine.state, fresh);
  fine.space.limit(fine.state);
}

void Hierarchy::begin_step(double time, double step) {
  const int levels_in_use = depth();
  for (int l = 0; l < levels_in_use; ++l) {
    Level& level = levels_[l];
    times_.clear();
    for (const double tau : level.slab.collocation().bounds) times_.push_back(time + tau * step);
    level.space.set_times(times_);
    level.space.begin_step(level.state, step, levels_[levels_in_use - 1].grid);
    level.slab.begin(level.state, step);
  }
}

}  // namespace coppice
