#include "control/budget.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

TEST(ErrorBudget, TheStepsOfAnUndampedRunShareTheTolerance) {
  EXPECT_DOUBLE_EQ(200 * budget_for(0.05, 10, 1e-6, 1, SweeperKind::si1, {}).step, 1e-6);
}

TEST(ErrorBudget, GrowsWithDampingAndWithWhatSpaceLeavesUnresolved) {
  EXPECT_DOUBLE_EQ(budget_for(0.01, 1, 1e-6, 1, SweeperKind::si1, {.damping = 4}).step, 5e-8);
  EXPECT_LT(budget_for(0.01, 1, 1e-6, 1, SweeperKind::si1, {.damping = 1e9}).step, 1e-6);
  EXPECT_DOUBLE_EQ(budget_for(0.01, 1, 1e-6, 1, SweeperKind::si1, {.unresolved = 1e-3}).step, 1e-5);
}

TEST(ErrorBudget, GivesSi1NoLeewayWhereABoundaryDrivesTheSolution) {
  const ControlState state{.damping = 4, .driven = 1};
  EXPECT_DOUBLE_EQ(budget_for(0.01, 1, 1e-6, 1, SweeperKind::si1, state).step, 5e-8 / kLeeway);
  EXPECT_DOUBLE_EQ(budget_for(0.01, 1, 1e-6, 1, SweeperKind::linearized, state).step, 5e-8);
}

TEST(ErrorBudget, ShrinksForAWaveThatSteepensButNotForOneThatBreaks) {
  EXPECT_DOUBLE_EQ(magnification(0.75), 2);
  EXPECT_EQ(magnification(0), 1);
  EXPECT_EQ(magnification(2), 1);
}

TEST(ErrorBudget, NeverAsksForLessThanRoundOff) {
  const ErrorBudget budget = budget_for(1e-12, 1, 1e-12, 100, SweeperKind::si1, {});
  EXPECT_GT(budget.step, 100 * std::numeric_limits<double>::epsilon());
  EXPECT_GE(budget.wanted, budget.step);
  EXPECT_GE(budget.needed, budget.step);
}

}  // namespace
}  // namespace coppice::test
