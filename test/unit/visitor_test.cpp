#include <gtest/gtest.h>

#include "multilevel/transfer_visitors.hpp"
#include "support/fields.hpp"
#include "support/line.hpp"

namespace coppice::test {
namespace {

/// Three short patches, which share batches, under noise. Visitors are given the middle one.
class Visitors : public testing::Test {
 protected:
  struct Levels {
    explicit Levels(const Problem& problem) : line(problem, {{12, 3, 2}, {24, 3, 3}}) {
      std::vector<RangeSet> twigs(1);
      for (const Range range : {Range{1, 2}, {3, 5}, {6, 7}}) twigs[0].insert(range);
      line.hierarchy.set_twigs(twigs);
      line.hierarchy.begin_step(0, 0.01);
      std::mt19937 random(10);
      for (const int l : {0, 1}) {
        for (Field& u : line.hierarchy[l].slab.u) u = noise(line.space.grid(l), random);
        line.hierarchy[l].slab.update_residual();
      }
    }
    Line line;
  };

  /// Visits all patches of one hierarchy and the middle patch of another, and leaves a third as it is.
  template <class Make>
  void visit(Make make) {
    auto everywhere = make(all.line.hierarchy);
    all.line.hierarchy.forest().accept(everywhere, 1);
    const MeshLevel& fine = one.line.hierarchy.forest().level(1);
    make(one.line.hierarchy).visit(fine, std::span(fine.patches).subspan(1, 1));
  }

  /// The positions in `reached` must have what a visit to all gives them, and the others what they had.
  void expect_only(Range reached, int level) {
    const auto inside = [&](const Element& e) {
      return reached.begin <= e.position && e.position < reached.end;
    };
    const auto end = [&](Levels& levels) -> const Field& {
      return levels.line.hierarchy[level].slab.u.back();
    };
    const Grid& grid = one.line.space.grid(level);
    EXPECT_EQ(distance(grid, end(one), end(all), inside), 0);
    EXPECT_GT(distance(grid, end(one), end(none), inside), 0.1);
    EXPECT_EQ(distance(grid, end(one), end(none), std::not_fn(inside)), 0);
    EXPECT_GT(distance(grid, end(all), end(none), std::not_fn(inside)), 0.1);
  }

  Problem problem{.equation = make_burgers(0.01)};
  Levels all{problem};
  Levels one{problem};
  Levels none{problem};
};

TEST_F(Visitors, ProjectOnlyOntoTheTwigsOfTheirPatches) {
  visit([](Hierarchy& hierarchy) { return ProjectionVisitor(hierarchy); });
  expect_only({3, 5}, 0);
}

TEST_F(Visitors, CloseOnlyTheirPatches) {
  visit([](Hierarchy& hierarchy) { return ClosingVisitor(hierarchy, true); });
  expect_only({3, 5}, 0);
}

TEST_F(Visitors, InterpolateOnlyToTheirPatchesAndFrozenNeighbours) {
  visit([](Hierarchy& hierarchy) {
    return std::move(InterpolationVisitor(hierarchy).in_mode(InterpolationVisitor::Mode::first_values));
  });
  expect_only({5, 11}, 1);
}

TEST_F(Visitors, ForceOnlyTheTwigsOfTheirPatchesAndTheLeavesBeside) {
  visit([](Hierarchy& hierarchy) { return RestrictionVisitor(hierarchy, true); });
  const Field& forcing = one.line.hierarchy[0].slab.forcing[1];
  for (int slot = 0; slot < 12; ++slot) {
    for (int i = 0; i < 4; ++i) {
      const bool reached = slot == 3 || slot == 4 || (slot == 2 && i == 3) || (slot == 5 && i == 0);
      EXPECT_EQ(forcing.at(slot, i), reached ? all.line.hierarchy[0].slab.forcing[1].at(slot, i) : 0);
      EXPECT_EQ(forcing.at(slot, i) != 0, reached);
    }
  }
}

}  // namespace
}  // namespace coppice::test
