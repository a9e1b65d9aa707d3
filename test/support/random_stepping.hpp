#pragma once

#include "multilevel/mlsdc.hpp"
#include "support/leaf_steps.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {

/// Steps a hierarchy on any space, whose forest is drawn anew before every step.
class RandomStepping {
 public:
  /// The space has the first of the shapes. It must outlive this object, and so must its problem.
  RandomStepping(const Problem& problem, Space& space, const std::vector<LevelShape>& shapes,
                 SweeperKind sweeper = SweeperKind::si1)
      : problem_(problem),
        hierarchy_(space, shapes[0].nodes),
        mlsdc_(hierarchy_, sweeper, sweeper, {.post_sweeps = sweeper == SweeperKind::imex_lu ? 1 : 0}) {
    for (std::size_t l = 1; l < shapes.size(); ++l) hierarchy_.add_level(shapes[l]);
    for_each_value(problem.initial, [&](int l, int slot, int entry, double value) {
      hierarchy_[l].state.at(slot, entry) = value;
    });
  }

  /// Goes through all starts, numbers of cycles and kinds of cycle in turn.
  void advance(int steps, double step = 1e-3, int min_cycles = 1) {
    constexpr std::array kEachStart{Start::fmg1, Start::fmg2, Start::cascade, Start::predictor};
    for (const int end = steps_ + steps; steps_ < end; ++steps_, time_ += step) {
      draw_forest();
      hierarchy_.begin_step(time_, step);
      mlsdc_.start(hierarchy_.in_use(), kEachStart[steps_ % 4]);
      for (int k = 0; k < min_cycles + steps_ % 3; ++k)
        mlsdc_.iterate(hierarchy_.in_use(), steps_ % 5 == 2 ? Cycle::light : Cycle::full);
      mlsdc_.finish(hierarchy_.in_use());
      for (Level* level : hierarchy_.in_use()) level->state.assign(level->slab.u.back());
    }
  }

  /// All levels must have the same degree and nodes. An implicit sweeper makes 0, 1 and 2 sweeps in turn.
  void advance_on_leaves(SweeperKind sweeper, int steps, double step = 1e-3) {
    for (const int end = steps_ + steps; steps_ < end; ++steps_, time_ += step) {
      draw_forest();
      LeafSteps(hierarchy_, sweeper, steps_ % 3).take(time_, step);
    }
  }

  [[nodiscard]] Hierarchy& hierarchy() { return hierarchy_; }

  [[nodiscard]] std::vector<double> totals() const {
    std::vector<double> sums(problem_.equation->components());
    for (const Level* level : hierarchy_.in_use()) {
      for_each_entry(level->grid, [&](int k, int entry, Mass::OfBatch mass) {
        sums[entry / level->grid.points] += lane_sum(
            keep(level->grid.leaf[k / level->grid.entries()], mass.times(entry, level->state.data()[k])));
      });
    }
    hierarchy_.ranks().sum(sums);
    return sums;
  }

  /// The largest difference from a primitive state, at any node of any element.
  [[nodiscard]] double distance_from(const StateFunction& state) const {
    double maximum = 0;
    for_each_value(state, [&](int l, int slot, int entry, double value) {
      const double distance = std::abs(hierarchy_[l].state.at(slot, entry) - value);
      maximum = std::isnan(distance) ? HUGE_VAL : std::max(maximum, distance);
    });
    return maximum;
  }

 private:
  /// All ranks draw the same twigs, and each marks those that it owns.
  void draw_forest() {
    std::vector<RangeSet> twigs = random_twigs(hierarchy_.forest(), random_);
    for (int l = 0; hierarchy_.ranks().are_several() && l < std::ssize(twigs); ++l) {
      RangeSet own;
      for (const Range& range : twigs[l].ranges()) {
        for (Position position = range.begin; position < range.end; ++position) {
          if (hierarchy_.forest().owner(l, position) == hierarchy_.ranks().rank())
            own.insert({position, position + 1});
        }
      }
      twigs[l] = own;
    }
    hierarchy_.set_twigs(twigs);
  }

  /// Calls `visit(level, slot, entry, conserved value)` for all nodes.
  template <class Visit>
  void for_each_value(const StateFunction& state, Visit visit) const {
    for (int l = 0; l < hierarchy_.depth(); ++l) {
      const Grid& grid = hierarchy_[l].grid;
      for (int k = 0; k < grid.size() * grid.points; ++k) {
        const int slot = k / grid.points, node = k % grid.points;
        PointState u{};
        for (int c = 0; c < grid.components; ++c) u[c] = state[c](grid.node_point(slot, node), time_);
        to_conserved(*problem_.equation, u.data(), u.data());
        for (int c = 0; c < grid.components; ++c) visit(l, slot, c * grid.points + node, u[c]);
      }
    }
  }

  std::mt19937 random_{4};
  const Problem& problem_;
  Hierarchy hierarchy_;
  Mlsdc mlsdc_;
  int steps_ = 0;
  double time_ = 0;
};

}  // namespace coppice::test
