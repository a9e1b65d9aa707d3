#include "control/node_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "control/budget.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;

TEST(NodePolicy, AddsANodeOnceAndThenLeavesTheErrorToTheStep) {
  const Plan plan{.levels = {{8, 8, 4}}, .free_nodes = true};
  const NodeDecision first = review_nodes({.slabs = {{.nodes = 4, .truncation = 2}}}, plan, 1, false);
  EXPECT_THAT(first.nodes, ElementsAre(5));
  EXPECT_EQ(first.without_remedy, 0);
  const NodeDecision second = review_nodes({.slabs = {{.nodes = 5, .missed_data = 2}}}, plan, 1, false);
  EXPECT_THAT(second.nodes, ElementsAre(5));
  EXPECT_EQ(second.without_remedy, 2 * kLeeway);
}

TEST(NodePolicy, DropsNodesOnlyOnCoarseLevelsThatAreNotStiff) {
  const Plan plan{.levels = std::vector<LevelShape>(5, {8, 8, 6}), .free_nodes = true, .shock_nodes = 3};
  StepReport report{.slabs = std::vector<SlabReport>(4, {.nodes = 6})};
  EXPECT_THAT(review_nodes(report, plan, 1, false).nodes, ElementsAre(5, 5, 6, 6));
  report.slabs[1].stiffness = 2;
  EXPECT_THAT(review_nodes(report, plan, 1, false).nodes, ElementsAre(5, 6, 6, 6));
  report.slabs = {{.nodes = 3}, {.nodes = 4}, {.nodes = 4, .truncation = 1}};
  EXPECT_THAT(review_nodes(report, plan, 1, true).nodes, ElementsAre(3, 3, 5)) << "at a shock, by need";
}

TEST(NodePolicy, GivesNoLevelFewerNodesThanItsParentAndKeepsGivenOnes) {
  Plan plan{.levels = std::vector<LevelShape>(4, {8, 8, 4}), .free_nodes = true};
  const std::vector decided{3, 5, 4};
  EXPECT_THAT(
      (std::array{nodes_for(0, plan, decided), nodes_for(2, plan, decided), nodes_for(3, plan, decided)}),
      ElementsAre(3, 5, 5));
  plan.free_nodes = false;
  EXPECT_EQ(nodes_for(1, plan, decided), 4);
}

}  // namespace
}  // namespace coppice::test
