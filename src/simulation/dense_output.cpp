#include "simulation/dense_output.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

namespace coppice {

DenseOutput::DenseOutput(Parts& parts) : parts_(parts) {
  std::ranges::set_union(parts.settings.output_schedule.times, parts.settings.time.stops,
                         std::back_inserter(times_));
  times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
}

Snapshot DenseOutput::show(double time, LevelSpan levels, std::span<Field> u) {
  Snapshot result = Snapshot::of(parts_.settings.problem, time);
  for (auto field = u.begin(); const Level* level : levels) {
    level->dg.limit_everywhere(*field);
    const Estimates::OfLevel& estimates = parts_.estimates[level->grid.mesh.number];
    for (int slot = 0; slot < level->grid.size(); ++slot) {
      ElementSnapshot& element = result.elements.emplace_back(level->grid.snapshot(*field, slot));
      element.nodes = level->slab.nodes();
      element.estimate_space = estimates.spatial.at(slot, 0);
      element.estimate_time = estimates.temporal.at(slot, 0);
    }
    ++field;
  }
  return result;
}

Snapshot DenseOutput::state() {
  const LevelSpan levels = parts_.hierarchy.in_use();
  std::vector<Field> u(levels.size());
  for (std::size_t l = 0; l < u.size(); ++l) u[l].assign(levels[l]->state);
  return show(parts_.time, levels, u);
}

std::vector<Zone> DenseOutput::zones() const {
  std::vector<Zone> result;
  if (!parts_.settings.space_traits().is_ordered) return result;
  for (const Level* level : parts_.hierarchy.in_use()) {
    const Grid& grid = level->grid;
    for (const Patch& patch : grid.mesh.patches)
      result.push_back({grid.mesh.number, grid.box(patch.begin).low.x, grid.box(patch.end - 1).high.x});
  }
  return result;
}

Snapshot DenseOutput::within(const LevelGroup& group, Stepper& stepper, double time) {
  const LevelSpan levels = parts_.hierarchy.levels_of(group);
  std::vector<Field> u(levels.size());
  const double tau = 1 - (group.end - time) / group.step();
  try {
    if (tau < 1) {
      stepper.interpolate(tau, levels, u);
      return show(time, levels, u);
    }
  } catch (const Breakdown&) {
    // Between the nodes a mean is not admissible. The chord between the ends of the step always is.
  }
  for (std::size_t l = 0; l < u.size(); ++l) {
    u[l].assign_scaled(1 - tau, levels[l]->slab.u[0]);
    u[l].add_scaled(tau, levels[l]->state);
  }
  return show(time, levels, u);
}

/// There is one strip for each number of nodes M, which differs from level to level.
std::vector<Strip> DenseOutput::strips(const LevelGroup& group, Stepper& stepper) {
  std::set<int> counts;
  for (const Level* level : parts_.hierarchy.levels_of(group)) counts.insert(level->slab.nodes());
  std::vector<Strip> result;
  for (const int nodes : counts) {
    Strip& strip = result.emplace_back();
    for (int m = 0; m <= nodes; ++m) {
      Snapshot& row = strip.emplace_back(
          within(group, stepper, std::lerp(group.time, group.end, static_cast<double>(m) / nodes)));
      std::erase_if(row.elements, [&](const ElementSnapshot& element) {
        return element.state != ElementState::leaf || element.nodes != nodes;
      });
    }
  }
  return result;
}

std::span<const double> DenseOutput::times_in(const LevelGroup& group) const {
  return {std::ranges::upper_bound(times_, group.time), std::ranges::upper_bound(times_, group.end)};
}

bool DenseOutput::has_probe(const Box& box) const {
  return std::ranges::any_of(parts_.settings.output_schedule.probes,
                             [&](Point location) { return box.touches(Box{location, location}); });
}

bool DenseOutput::has_probe(const LevelGroup& group) const {
  if (parts_.settings.output_schedule.probes.empty()) return false;
  bool found = false;
  for (const Level* level : group.levels) {
    const Grid& grid = level->grid;
    for (int slot = 0; !found && slot < grid.size(); ++slot)
      found = grid.mesh.elements[slot].state == ElementState::leaf && has_probe(grid.place(slot).box);
  }
  return parts_.hierarchy.ranks().any(found);
}

void DenseOutput::keep(const LevelGroup& group, Stepper& stepper, bool has_probe) {
  for (const double time : times_in(group)) layers_.push_back(within(group, stepper, time));
  if (parts_.settings.output_schedule.strips)
    std::ranges::move(strips(group, stepper), std::back_inserter(strips_));
  if (!has_probe) return;
  // No other step ends within a step of the finest level group, so only its end is needed.
  const bool finest = group.top() + 1 == parts_.hierarchy.depth();
  for (Strip& strip :
       finest ? std::vector<Strip>{Strip{within(group, stepper, group.end)}} : strips(group, stepper)) {
    for (Snapshot& row : strip)
      std::erase_if(row.elements, [&](const ElementSnapshot& element) {
        return element.state != ElementState::leaf || !this->has_probe(element.box);
      });
    traces_.push_back({group.time, std::move(strip)});
  }
}

void DenseOutput::keep_probes(const LevelGroup& substep) {
  const Level& leaves = *substep.levels[0];
  Snapshot& kept = of_substeps_.emplace_back(Snapshot::of(parts_.settings.problem, substep.end));
  for (int slot = 0; slot < leaves.grid.size(); ++slot) {
    if (!has_probe(leaves.grid.place(slot).box)) continue;
    kept.elements.push_back(leaves.grid.snapshot(leaves.slab.u[0], slot));
    kept.elements.back().level = leaves.grid.mesh.origins[slot].level;
  }
}

/// A step ends after those of its children, so the layers of one time come finest first.
Snapshot DenseOutput::kept(double time) const {
  Snapshot result = Snapshot::of(parts_.settings.problem, time);
  for (const Snapshot& layer : layers_) {
    if (layer.time == time)
      result.elements.insert(result.elements.begin(), layer.elements.begin(), layer.elements.end());
  }
  if (std::ranges::count(layers_, time, &Snapshot::time) == 0)
    throw std::logic_error("local steps keep only the times that their settings announce");
  return result;
}

std::vector<Snapshot> DenseOutput::kept_probes() const {
  if (!of_substeps_.empty()) return of_substeps_;
  std::map<double, Snapshot> by_time;
  for (const auto& [begin, strip] : traces_)
    by_time[strip.back().time] = strip.back().empty_at(strip.back().time);
  by_time.erase(parts_.time);
  for (const auto& [begin, strip] : traces_) {
    for (auto at = by_time.upper_bound(begin); at != by_time.end() && at->first <= strip.back().time; ++at)
      std::ranges::move(leaves_at(strip, at->first), std::back_inserter(at->second.elements));
  }
  std::vector<Snapshot> result;
  result.reserve(by_time.size());
  for (auto& entry : by_time) result.push_back(std::move(entry.second));
  return result;
}

}  // namespace coppice
