#include "control/explicit_policy.hpp"

#include <gmock/gmock.h>

#include "control/sweeper_policy.hpp"

namespace coppice::test {
namespace {

constexpr ExplicitRates kOfWaves{.convective = 1000, .total = 1000};

TEST(ExplicitPolicy, StartsAtTheFourthOrder) {
  const RuleChoice choice = choose_rule({.rates = kOfWaves});
  EXPECT_EQ(choice.rule->order(), 4);
  EXPECT_LT(choice.rule->stages() / choice.rule->convective_limit, 1.2);
}

TEST(ExplicitPolicy, TakesAHigherOrderOnlyWhereAccuracyBoundsTheStep) {
  const ExplicitRule* last = find_explicit_rule(3, 3);
  const auto order_after = [&](double accurate_step) {
    return choose_rule({.rates = kOfWaves, .last = last, .accuracy = {accurate_step, 10}}).rule->order();
  };
  EXPECT_EQ(order_after(2 * stable_step(*last, kOfWaves)), 4);
  EXPECT_EQ(order_after(0.3 * stable_step(*last, kOfWaves)), 6);
}

TEST(ExplicitPolicy, TakesLongerStepsForTheirWorkWhereDiffusionIsFastest) {
  const ExplicitRates viscous{.convective = 100, .total = 1000};
  EXPECT_LT(choose_rule({.rates = viscous}).work, 0.7 * choose_rule({.rates = kOfWaves}).work);
}

TEST(ExplicitPolicy, TakesAMildRuleAtShocksUnlessTheSettingsLeaveNone) {
  EXPECT_LT(choose_rule({.rates = kOfWaves, .at_shock = true}).rule->sensitivity, 10);
  EXPECT_EQ(choose_rule({.rates = kOfWaves, .at_shock = true, .nodes = 4}).rule, find_explicit_rule(4, 2));
}

TEST(ExplicitPolicy, KeepsAMeshWhileWavesStayWithinItsZones) {
  EXPECT_EQ(substeps_for(0.2, 0, false), 4);
  EXPECT_EQ(substeps_for(0.19, 0, true), 10);
  EXPECT_EQ(substeps_for(0.01, 0.6, true), 3);
  EXPECT_EQ(substeps_for(3, 5, true), 1);
}

TEST(ExplicitPolicy, TakesLocalStepsWhereFewLeavesAreFine) {
  const std::array speck{LevelCount{4000, 3996}, LevelCount{16, 12}, LevelCount{16, 12}, LevelCount{16, 16}};
  const std::array front{LevelCount{100, 70}, LevelCount{120, 60}, LevelCount{240, 120},
                         LevelCount{480, 480}};
  EXPECT_TRUE(local_steps_pay(speck, 7, false, false));
  EXPECT_FALSE(local_steps_pay(speck, 7, false, false, /*shortening=*/8));
  EXPECT_FALSE(local_steps_pay(front, 7, false, true));
}

TEST(ExplicitPolicy, LeavesStiffDiffusionToTheCycles) {
  EXPECT_TRUE(choose_leaves(0.1 * 81, 8));
  EXPECT_FALSE(choose_leaves(10 * 81, 8));
}

}  // namespace
}  // namespace coppice::test
