#include "control/step_limits.hpp"

#include <gmock/gmock.h>

#include "control/schedule.hpp"

namespace coppice::test {
namespace {

TEST(Schedule, LandsOnTheEndWithoutASliver) {
  for (const double end : {1e-15, 0.3, 1e9}) {
    for (const double steps : {1.0, 7.0, 7.001, 7.4, 7.999999999, 1000.0}) {
      const TimeSettings settings{.end = end, .step = end / steps};
      double time = 0;
      while (time < end) {
        const double size = next_fixed_time(settings, time) - time;
        EXPECT_GE(size, 0.499 * end / steps);
        EXPECT_LE(size, 1.001 * end / steps);
        time = next_fixed_time(settings, time);
      }
      EXPECT_EQ(time, end);
    }
  }
}

TEST(StepLimits, FollowTheWavesAndNotTheUnits) {
  EXPECT_DOUBLE_EQ(cfl_step(2, {0.1, 4}, 8), 0.005);
  EXPECT_LT(shock_step({0.1, 4}, 8), cfl_step(1, {0.1, 4}, 8));
  EXPECT_LT(stable_step({0.1, 4}, 3, 8, 0) * 8 * 25 / 0.1, 3 * 3) << "the measured limit of SI(1)";
  EXPECT_GT(stable_step({0.1, 4}, 3, 8, 0.1), stable_step({0.1, 4}, 3, 8, 0));
  EXPECT_DOUBLE_EQ(stable_step({1, 4}, 3, 40, 5), 2 * stable_step({0.1, 4}, 3, 8, 0.1));
  EXPECT_EQ(stable_step({0.1, 4}, 3, 0, 0), HUGE_VAL);
  EXPECT_LT(first_step({0.1, 4}, 0, 1), longest_step(1));
}

}  // namespace
}  // namespace coppice::test
