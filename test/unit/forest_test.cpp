#include <gtest/gtest.h>

#include <set>

#include "mesh/line/line_forest.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {
namespace {

using line::LineForest;
using line::LineLevel;

void check_neighbours(const LineLevel& level, int slot) {
  const Element& element = level.elements[slot];
  const auto [left, right] = level.neighbours[slot];
  if (element.active()) {
    EXPECT_EQ(left == kNoElement, !level.periodic && element.position == 0);
    EXPECT_EQ(right == kNoElement, !level.periodic && element.position == level.extent - 1);
  } else {
    const auto active = [&](int other) { return other != kNoElement && level.elements[other].active(); };
    EXPECT_TRUE(active(left) || active(right)) << "a frozen element that nothing needs";
  }
  if (right == kNoElement) return;
  EXPECT_EQ(level.elements[right].position, (element.position + 1) % level.extent);
  EXPECT_EQ(level.neighbours[right][kLeft], slot);
}

void check_family(const LineForest& forest, int l, int slot) {
  const Element& element = forest.level(l).elements[slot];
  if (l == 0) {
    EXPECT_TRUE(element.active());
  } else {
    const Element& parent = forest.level(l - 1).elements.at(element.parent);
    EXPECT_EQ(parent.position, element.position / forest.level(l).ratio);
    EXPECT_EQ(parent.state, element.active() ? ElementState::twig : ElementState::leaf);
  }
  ASSERT_EQ(element.first_child != kNoElement, element.state == ElementState::twig);
  for (int k = 0; element.state == ElementState::twig && k < forest.level(l + 1).ratio; ++k) {
    EXPECT_EQ(forest.level(l + 1).elements.at(element.first_child + k).parent, slot);
  }
}

void check_patches(const LineLevel& level) {
  std::vector<bool> covered(level.size());
  std::vector<bool> is_frozen_neighbour(level.size());
  int previous_end = -1;
  for (const Patch& patch : level.patches) {
    EXPECT_GT(patch.begin, previous_end);
    for (int slot = patch.begin; slot < patch.end; ++slot) covered[slot] = true;
    EXPECT_EQ(level.elements[patch.end - 1].position - level.elements[patch.begin].position,
              patch.end - 1 - patch.begin);
    previous_end = patch.end;
    for (const int slot : level.frozen_around(patch)) {
      EXPECT_FALSE(level.elements[slot].active());
      is_frozen_neighbour[slot] = true;
    }
  }
  for (int slot = 0; slot < level.size(); ++slot) {
    EXPECT_EQ(covered[slot], level.elements[slot].active());
    EXPECT_NE(is_frozen_neighbour[slot], covered[slot]);
  }
}

void check_invariants(const LineForest& forest) {
  const Position finest = forest.level(forest.levels() - 1).extent;
  Position covered_by_leaves = 0;
  for (int l = 0; l < forest.levels(); ++l) {
    const LineLevel& level = forest.level(l);
    EXPECT_EQ(level.size() > 0, l < forest.depth());
    check_patches(level);
    for (int slot = 0; slot < level.size(); ++slot) {
      EXPECT_TRUE(slot == 0 || level.elements[slot - 1].position < level.elements[slot].position);
      check_neighbours(level, slot);
      check_family(forest, l, slot);
      if (level.elements[slot].state == ElementState::leaf) covered_by_leaves += finest / level.extent;
    }
  }
  EXPECT_EQ(covered_by_leaves, finest);
}

TEST(Forest, RandomAdaptationKeepsEveryInvariant) {
  std::mt19937 random(1);
  for (const bool periodic : {false, true}) {
    for (const Position elements : {1, 2, 3, 11}) {
      LineForest forest(elements, periodic);
      for (const int ratio : {2, 1, 2, 2, 2}) forest.add_level(ratio);
      for (int round = 0; round < 200 && !HasFailure(); ++round) {
        const std::vector<RangeSet> wanted = random_twigs(forest, random);
        std::vector<RangeSet> twigs = wanted;
        forest.set_twigs(twigs);
        check_invariants(forest);
        for (int l = 0; l + 1 < forest.levels(); ++l) {
          for (const Range& range : wanted[l].ranges())
            EXPECT_TRUE(forest.level(l).twigs.contains(range.begin));
        }
        EXPECT_FALSE(forest.set_twigs(twigs));
      }
    }
  }
}

TEST(Forest, AdaptsWithinTheLevelsThatItKeeps) {
  std::mt19937 random(2);
  for (const bool periodic : {false, true}) {
    LineForest forest(5, periodic);
    for (const int ratio : {2, 1, 2, 2, 2}) forest.add_level(ratio);
    int deepened = 0;
    for (int round = 0; round < 900 && !HasFailure(); ++round) {
      const int kept = round % 4;
      const std::vector<Element> before = forest.level(kept).elements;
      std::vector<RangeSet> twigs = random_twigs(forest, random);
      forest.nest_within(kept, twigs);
      EXPECT_GE(forest.set_twigs(twigs).value_or(kept), kept);
      check_invariants(forest);
      EXPECT_TRUE(std::ranges::equal(before, forest.level(kept).elements, {}, &Element::position,
                                     &Element::position));
      deepened += kept > 0 && forest.depth() > kept + 2 ? 1 : 0;
    }
    EXPECT_GT(deepened, 50);
  }
}

TEST(Forest, StoresOnlyTheElementsThatExist) {
  LineForest forest(16, false);
  for (int l = 1; l < 20; ++l) forest.add_level(2);
  std::vector<RangeSet> twigs(20);
  twigs[18].insert({1000001, 1000002});
  forest.set_twigs(twigs);
  check_invariants(forest);
  EXPECT_EQ(forest.depth(), 20);
  for (int l = 1; l < 20; ++l) EXPECT_LE(forest.level(l).size(), 10);
}

TEST(RangeSet, AgreesWithASetOfPositions) {
  std::mt19937 random(2);
  RangeSet ranges;
  std::set<Position> positions;
  for (int round = 0; round < 40; ++round) {
    const Position begin = std::uniform_int_distribution<Position>(-4, 99)(random);
    const Position end = begin + std::uniform_int_distribution<Position>(0, 5)(random);
    ranges.insert_within({begin, end}, 100, true);
    for (Position position = begin; position < end; ++position) positions.insert((position + 100) % 100);
    for (Position position = -1; position <= 100; ++position)
      ASSERT_EQ(ranges.contains(position), positions.contains(position));
  }
}

}  // namespace
}  // namespace coppice::test
