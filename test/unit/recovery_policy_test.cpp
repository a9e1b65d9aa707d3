#include "control/recovery_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

TEST(RecoveryPolicy, HalvesUntilThatIsHopeless) {
  int halvings = 0;
  for (std::optional ceiling = lower_ceiling({}, 1); ceiling;
       ceiling = lower_ceiling(*ceiling, ceiling->step))
    EXPECT_EQ(ceiling->step, std::ldexp(1, -++halvings));
  EXPECT_EQ(halvings, 20);
  EXPECT_FALSE(lower_ceiling({}, 0));
  EXPECT_FALSE(lower_ceiling({0.5e-17, 1e-14}, 1e-17)) << "the time cannot take a shorter step";
}

TEST(RecoveryPolicy, SplitsAStepEvenlyAndLiftsTheCeilingInTime) {
  Ceiling ceiling{0.3, 0.6};
  EXPECT_DOUBLE_EQ(next_time_under(ceiling, 2, 3), 2.25);
  int steps = 0;
  for (; ceiling.step > 0; ++steps) ceiling = raise_ceiling(ceiling);
  EXPECT_EQ(steps, 8);
  EXPECT_EQ(next_time_under(ceiling, 2, 3), 3);
}

}  // namespace
}  // namespace coppice::test
