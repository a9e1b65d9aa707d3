#include "control/iteration_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

using testing::ElementsAre;

/// The iterations that are made of an error that starts at 1 and contracts at a steady rate.
int iterations_at(double rate, const Iterations& iterations, IterationMonitor& monitor) {
  int done = 0;
  for (; iterations.go_on(done, monitor); ++done) monitor.add(std::pow(rate, done) * std::abs(1 - rate));
  return done;
}

TEST(IterationMonitor, StopsWithinOneIterationOfTheBudget) {
  for (const double rate : {0.02, 0.1, 0.3, 0.6}) {
    IterationMonitor monitor({1e-8, 1e-8, 1e-8});
    const double error = std::pow(rate, iterations_at(rate, {.minimum = 2, .maximum = 100}, monitor));
    EXPECT_LE(monitor.excess(), 1);
    EXPECT_LE(error, 1e-8) << rate;
    EXPECT_GE(error, 1e-8 * rate * rate) << rate;
  }
}

TEST(IterationMonitor, GivesUpOnADivergingIteration) {
  IterationMonitor monitor({1e-8, 1e-8, 1e-8});
  EXPECT_LE(iterations_at(1.5, {.minimum = 2, .maximum = 100}, monitor), 4);
  EXPECT_GT(monitor.excess(), kLeeway);
}

TEST(IterationMonitor, LetsStiffModesStallUnderTheLooserBound) {
  IterationMonitor monitor({1e-8, 1e-8, 1e-4});
  for (const double change : {1e-2, 1e-4, 1e-6, 9e-7, 8e-7}) monitor.add(change);
  EXPECT_LE(monitor.excess(), 1);
  EXPECT_FALSE(monitor.worth_another());
}

TEST(IterationPolicy, IteratesAFixedNumberOfTimesUnlessAToleranceIsFreeToChoose) {
  const auto range = [](const IterationSetting& setting) {
    const Iterations iterations = choose_iterations(setting);
    return std::array{iterations.minimum, iterations.maximum};
  };
  EXPECT_THAT(range({.coarsest_nodes = 4}), ElementsAre(6, 6));
  EXPECT_THAT(range({.coarsest_nodes = 1}), ElementsAre(0, 0));
  EXPECT_THAT(range({.depth = 3, .planned_cycles = 2, .given = 5, .controlled = true}), ElementsAre(5, 5));
  EXPECT_THAT(range({.depth = 3, .planned_cycles = 3, .controlled = true, .at_shock = true}),
              ElementsAre(1, 10));
  EXPECT_THAT(range({.depth = 3, .planned_cycles = 3, .controlled = true, .step_is_free = true}),
              ElementsAre(2, 12));
  EXPECT_THAT(range({.depth = 3, .planned_cycles = 3, .controlled = true}), ElementsAre(2, 30));
  EXPECT_EQ(range({.coarsest_nodes = 4, .controlled = true})[0], 5) << "fewer sweeps amplify undamped waves";
  EXPECT_EQ(range({.coarsest_nodes = 4, .controlled = true, .damped = true})[0], 2);
}

TEST(IterationPolicy, CyclesLightlyOnlyWhereViscosityBoundsTheStep) {
  const auto light = [](SweeperKind sweeper, double fraction_of_stable, double without_viscosity) {
    return choose_iterations({.depth = 4,
                              .sweeper = sweeper,
                              .planned_cycles = 3,
                              .controlled = true,
                              .fraction_of_stable = fraction_of_stable,
                              .of_stable_without_viscosity = without_viscosity})
        .light;
  };
  EXPECT_EQ(light(SweeperKind::imex_lu, 1, 8), 2);
  EXPECT_EQ(light(SweeperKind::imex_lu, 1, 1.1), 0) << "waves bound it";
  EXPECT_EQ(light(SweeperKind::imex_lu, 0.1, 8), 0) << "its accuracy does";
  EXPECT_EQ(light(SweeperKind::si1, 1, 8), 0);
}

TEST(IterationPolicy, TrustsTheCoarsestLevelOnlyUnderOneFinerOne) {
  EXPECT_EQ(choose_start(2, false, false), Start::fmg1);
  for (const Start start :
       {choose_start(3, false, false), choose_start(2, true, false), choose_start(2, false, true)})
    EXPECT_EQ(start, Start::predictor);
}

}  // namespace
}  // namespace coppice::test
