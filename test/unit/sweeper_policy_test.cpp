#include "control/sweeper_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

using testing::ElementsAre;

TEST(SweeperPolicy, LeavesLinearizedSweepsOnlyWhereTheyDoNotPay) {
  SweeperReport report{.linearized = true, .step = 4, .next = 4, .stable = 1, .step_is_free = true};
  EXPECT_TRUE(choose_linearized(report));
  report.components = 3;
  EXPECT_FALSE(choose_linearized(report));
  report.step = 1;
  EXPECT_TRUE(choose_linearized(report)) << "the step is still growing";
  report.has_shock = true;
  EXPECT_FALSE(choose_linearized(report));
  EXPECT_TRUE(choose_linearized({.step = 1, .next = 1, .stable = 9, .viscous = true}));
}

TEST(SweeperPolicy, TriesThemAgainMoreAndMoreRarely) {
  std::vector<int> tries;
  for (int steps = 1; steps < 1000; ++steps) {
    if (choose_linearized({.step_is_free = true, .semi_implicit_steps = steps})) tries.push_back(steps);
  }
  EXPECT_THAT(tries, ElementsAre(128, 256, 512));
}

}  // namespace
}  // namespace coppice::test
