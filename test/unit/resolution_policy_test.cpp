#include "control/resolution_policy.hpp"

#include <gmock/gmock.h>

namespace coppice::test {
namespace {

TEST(ResolutionPolicy, ThresholdsFollowWhatIsGivenThenTheTolerance) {
  EXPECT_EQ(choose_thresholds({.refine = 1e-3}, 1e-8, 0).refine, 1e-3);
  EXPECT_EQ(choose_thresholds({}, 0, 0).refine, kDefaultRefine);
  EXPECT_EQ(choose_thresholds({.criterion = Criterion::none}, 1e-8, 0).refine, 0);
  const Thresholds free = choose_thresholds({}, 1e-8, 0);
  EXPECT_TRUE(free.coarsen < free.refine && free.refine < 1e-8);
  EXPECT_GT(choose_thresholds({}, 1e-8, 1e-2).refine, 1e-8) << "a shock's error hides smaller ones";
}

TEST(ResolutionPolicy, RepeatsAStepOnlyForALeafThatCanBeRefined) {
  EXPECT_FALSE(is_too_coarse({.worst_leaf = 2}, 1));
  EXPECT_TRUE(is_too_coarse({.worst_leaf = 20}, 1));
  EXPECT_TRUE(is_too_coarse({.worst_leaf = 2, .worst_leaf_with_boundary_data = 2}, 1));
}

TEST(ResolutionPolicy, RemembersWhatTheLastLevelLeavesUnresolved) {
  const StepReport report{.levels = {{.spatial = 100}, {.spatial = 8}}};
  const ResolutionDecision at_limit = review_resolution(report, 2, 0);
  EXPECT_EQ(at_limit.unresolved, 8);
  EXPECT_EQ(at_limit.left_over, 8);
  const ResolutionDecision below = review_resolution(report, 3, 8);
  EXPECT_TRUE(4 < below.unresolved && below.unresolved < 8);
  EXPECT_EQ(below.left_over, 0);
}

}  // namespace
}  // namespace coppice::test
