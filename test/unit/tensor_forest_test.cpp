// Forests of quadtrees and octrees, against the coordinates of their elements.
#include "mesh/tensor/tensor_forest.hpp"

#include <gmock/gmock.h>

#include <map>

#include "support/grid_mesh.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {
namespace {

using tensor::TensorForest;
using tensor::TensorLevel;

/// A box of trees whose edges have the length 1. Bit a of `seams` makes axis a periodic.
struct UnitTrees {
  int dimension;
  CellCounts counts;
  int seams = 0;

  [[nodiscard]] bool is_periodic(int axis) const { return (seams >> axis & 1) != 0; }
  /// With a seed, the trees are numbered and turned at random.
  [[nodiscard]] std::shared_ptr<const BaseMesh> mesh(unsigned seed = 0) const {
    Problem problem{.domain = Box::unit(dimension), .boundaries = {}};
    for (const Side side : sides_of(dimension)) {
      problem.domain.high[axis_of(side)] = static_cast<double>(counts[axis_of(side)]);
      problem.boundaries[kSideNames[side]] = {
          {is_periodic(axis_of(side)) ? BoundaryKind::periodic : BoundaryKind::wall}};
    }
    if (seed == 0) return problem.base_mesh(counts[0]);
    return on_mesh(problem, {problem.domain, static_cast<int>(counts[0]), 1, 0, seed}).base_mesh(1);
  }
};

/// The cell of a level that holds the centre of an element, or else the point just beyond one of its sides.
CellCounts cell_at(const TensorLevel& level, Position position, std::optional<Side> side = {}) {
  Vector fractions{0.5, 0.5, 0.5};
  if (side) fractions[axis_of(*side)] += outward(*side);
  const Point point = level.point(position, fractions);
  CellCounts cell{};
  for (int axis = 0; axis < point.dimension; ++axis)
    cell[axis] = std::llround(std::ldexp(point[axis], level.halvings) - 0.5);
  return cell;
}

void expect_neighbours(const UnitTrees& trees, const TensorLevel& level,
                       const std::map<CellCounts, int>& slots) {
  for (int slot = 0; slot < level.size(); ++slot) {
    bool touches_active = false;
    for (const Side side : level.sides()) {
      CellCounts next = cell_at(level, level.elements[slot].position, side);
      bool inside = true;
      for (int axis = 0; axis < trees.dimension; ++axis) {
        const Position across = trees.counts[axis] << level.halvings;
        if (trees.is_periodic(axis)) next[axis] = (next[axis] + across) % across;
        inside = inside && next[axis] >= 0 && next[axis] < across;
      }
      const int found = slots.contains(next) ? slots.at(next) : kNoElement;
      touches_active = touches_active || (found != kNoElement && level.elements[found].active());
      if (!level.elements[slot].active()) continue;
      ASSERT_EQ(found != kNoElement, inside);
      ASSERT_EQ(level.neighbours[slot].slots[side], found);
      if (!inside || !level.elements[found].active()) continue;
      ASSERT_EQ(level.neighbours[found].slots[level.orientation(slot, side).facing(side)], slot);
    }
    ASSERT_TRUE(level.elements[slot].active() || touches_active);
  }
}

void expect_invariants(const UnitTrees& trees, const TensorForest& forest) {
  std::map<CellCounts, int> parents;
  double covered = 0;
  for (int l = 0; l < forest.levels(); ++l) {
    const TensorLevel& level = forest.level(l);
    const Position splits = level.ratio == 1 ? 1 : 2;
    std::map<CellCounts, int> slots;
    for (int slot = 0; slot < level.size(); ++slot) {
      const Element& element = level.elements[slot];
      const CellCounts cell = cell_at(level, element.position);
      ASSERT_TRUE(slots.emplace(cell, slot).second);
      ASSERT_EQ(element.active(), slot < level.active_count());
      if (element.state == ElementState::leaf) covered += 1 / static_cast<double>(level.extent);
      if (l == 0) continue;
      const int parent = parents.at({cell[0] / splits, cell[1] / splits, cell[2] / splits});
      ASSERT_EQ(element.parent, parent);
      ASSERT_EQ(forest.level(l - 1).elements[parent].state,
                element.active() ? ElementState::twig : ElementState::leaf);
    }
    expect_neighbours(trees, level, slots);
    parents = slots;
  }
  ASSERT_NEAR(covered, 1, 1e-12);
}

void adapt_at_random(const UnitTrees& trees, std::shared_ptr<const BaseMesh> mesh, std::mt19937& random) {
  TensorForest forest(std::move(mesh));
  for (const int splits : {2, 1, 2, 2}) forest.add_level(splits);
  for (int round = 0; round < (trees.dimension == 2 ? 20 : 5); ++round) {
    const std::vector<RangeSet> wanted = random_twigs(forest, random);
    std::vector<RangeSet> twigs = wanted;
    forest.set_twigs(twigs);
    ASSERT_NO_FATAL_FAILURE(expect_invariants(trees, forest));
    for (int l = 0; l + 1 < forest.levels(); ++l) {
      for (const Range& range : wanted[l].ranges()) ASSERT_TRUE(forest.level(l).twigs.contains(range.begin));
    }
  }
}

TEST(TensorForest, KeepsItsInvariantsUnderRandomAdaptation) {
  std::mt19937 random(7);
  for (UnitTrees trees :
       {UnitTrees{2, {1, 1, 1}}, {2, {2, 1, 1}}, {2, {3, 5, 1}}, {3, {1, 1, 1}}, {3, {3, 2, 2}}}) {
    for (trees.seams = 0; trees.seams < 1 << trees.dimension; ++trees.seams) {
      ASSERT_NO_FATAL_FAILURE(adapt_at_random(trees, trees.mesh(), random));
      ASSERT_NO_FATAL_FAILURE(adapt_at_random(trees, trees.mesh(trees.seams + 1), random));
    }
  }
}

TEST(TensorForest, NestsWithinALevelThatMustStay) {
  std::mt19937 random(8);
  const UnitTrees trees{2, {4, 3, 1}, 1};
  TensorForest forest(trees.mesh(1));
  for (int l = 1; l < 5; ++l) forest.add_level(2);
  const auto positions = [&] {
    std::vector<Position> all;
    for (const Element& element : forest.level(2).elements) all.push_back(element.position);
    return all;
  };
  for (int round = 0; round < 40; ++round) {
    std::vector<RangeSet> twigs = random_twigs(forest, random);
    forest.set_twigs(twigs);
    const std::vector<Position> before = positions();
    const std::vector<RangeSet> wanted = random_twigs(forest, random);
    std::copy(wanted.begin() + 2, wanted.end(), twigs.begin() + 2);
    forest.nest_within(2, twigs);
    forest.set_twigs(twigs);
    ASSERT_NO_FATAL_FAILURE(expect_invariants(trees, forest));
    ASSERT_EQ(positions(), before);
  }
}

TEST(TensorForest, ABufferAroundACornerCrossesBothSeams) {
  const TensorForest forest(UnitTrees{2, {8, 8, 1}, 3}.mesh());
  RangeSet corner;
  corner.insert({0, 1});
  RangeSet buffer;
  forest.insert_with_neighbours(0, corner, 2, buffer);
  for (const auto& [x, y] : {std::pair{7, 7}, {0, 6}, {6, 0}, {1, 7}, {2, 0}})
    EXPECT_TRUE(buffer.contains(x + 8 * y));
  for (const auto& [x, y] : {std::pair{3, 0}, {0, 5}, {2, 2}}) EXPECT_FALSE(buffer.contains(x + 8 * y));
}

}  // namespace
}  // namespace coppice::test
