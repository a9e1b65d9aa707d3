#include "control/subcycling_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

using testing::ElementsAre;

TEST(Subcycling, LevelsHalveTheirStepsUntilDiffusionOrWavesReachTooFar) {
  const std::vector<LevelShape> levels{{10}, {20}, {20}, {40}, {80}, {160}};
  const auto steps = [&](Leak leak, int level, double step) {
    const Subcycling subcycling = choose_subcycling(levels, 1, leak, level, step);
    std::vector<double> result(levels.size());
    for (int l = 0; l < std::ssize(levels); ++l) result[l] = 1 / subcycling.fraction(l);
    return result;
  };
  EXPECT_THAT(steps({}, 0, 0.01), ElementsAre(1, 2, 2, 4, 8, 16));
  EXPECT_THAT(steps({}, 5, 0.01), ElementsAre(1, 2, 2, 4, 8, 16));
  // ν Δt / h² is 0.015, 0.03 and 0.06 on the parents.
  EXPECT_THAT(steps({.diffusivity = 0.015}, 0, 0.01), ElementsAre(1, 2, 2, 4, 4, 4));
  EXPECT_THAT(steps({.diffusivity = 0.015}, 5, 0.0025), ElementsAre(1, 2, 2, 4, 4, 4));
  EXPECT_THAT(steps({.speed = 11}, 0, 0.01), testing::Each(1));
}

TEST(Subcycling, MarginsGrowWithTheDigitsAndWithTheContrast) {
  EXPECT_EQ(margin_for(0), margin_at_jumps(3, 1));
  EXPECT_GT(margin_for(0), 0);
  EXPECT_LT(margin_for(4), margin_for(8));
  EXPECT_LT(margin_at_jumps(3, 8), margin_at_jumps(3, 1000));
  EXPECT_EQ(margin_at_jumps(3, HUGE_VAL), margin_at_jumps(3, 1e100));
}

TEST(Subcycling, ALevelTakesMoreStepsOnlyIfItsWavesHaveOutgrownThem) {
  EXPECT_EQ(steps_within(0.1 * 3, 0.15, HUGE_VAL), 2);
  EXPECT_EQ(steps_within(0.3, 0.15, 0.14), 2);
  EXPECT_EQ(steps_within(0.3, 0.15, 0.1), 3);
  EXPECT_EQ(steps_within(0.15, 0.15, 0.15), 1) << "its parent is repeating a step in halves";
  EXPECT_EQ(steps_within(0.3, 0.15, 0), 8);
}

}  // namespace
}  // namespace coppice::test
