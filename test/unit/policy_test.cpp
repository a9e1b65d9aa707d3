#include <gmock/gmock.h>

#include <cmath>

#include "control/budget.hpp"
#include "control/iteration_policy.hpp"
#include "control/node_policy.hpp"
#include "control/recovery_policy.hpp"
#include "control/resolution_policy.hpp"
#include "control/schedule.hpp"
#include "control/step_limits.hpp"
#include "control/step_policy.hpp"
#include "control/subcycling_policy.hpp"
#include "control/sweeper_policy.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;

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
  const auto light = [](SweeperKind sweeper, double of_stable, double without_viscosity) {
    return choose_iterations({.depth = 4,
                              .sweeper = sweeper,
                              .planned_cycles = 3,
                              .controlled = true,
                              .of_stable = of_stable,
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

TEST(StepLimits, FollowTheWavesAndNotTheUnits) {
  EXPECT_DOUBLE_EQ(cfl_step(2, {0.1, 4}, 8), 0.005);
  EXPECT_LT(shock_step({0.1, 4}, 8), cfl_step(1, {0.1, 4}, 8));
  EXPECT_LT(stable_step({0.1, 4}, 3, 8, 0) * 8 * 25 / 0.1, 3 * 3) << "the measured limit of SI(1)";
  EXPECT_GT(stable_step({0.1, 4}, 3, 8, 0.1), stable_step({0.1, 4}, 3, 8, 0));
  EXPECT_DOUBLE_EQ(stable_step({1, 4}, 3, 40, 5), 2 * stable_step({0.1, 4}, 3, 8, 0.1));
  EXPECT_EQ(stable_step({0.1, 4}, 3, 0, 0), HUGE_VAL);
  EXPECT_LT(first_step({0.1, 4}, 0, 1), longest_step(1));
}

/// A step of a method with three nodes, whose error meets its budget at the step 0.01.
TemporalReport report_of(double step) {
  const double error = std::pow(step / 0.01, 4);
  return {.step = step,
          .end = 1,
          .stable = 1,
          .nodes = 3,
          .truncation = error,
          .truncation_without_remedy = error,
          .iterations = 3,
          .usual_iterations = 3};
}

TEST(StepPolicy, SettlesJustUnderTheBudgetFromEitherSide) {
  for (double step : {1e-4, 0.5}) {
    for (int k = 0; k < 40; ++k) {
      const StepDecision decision = review_step(report_of(step));
      EXPECT_EQ(decision.repeat, report_of(step).truncation > kLeeway);
      EXPECT_LE(decision.next, decision.repeat ? 0.7 * step : 1.5 * step);
      step = decision.next;
    }
    EXPECT_NEAR(step, 0.009, 0.001);
  }
}

TEST(StepPolicy, ShortensAStepThatIteratesSlowlyOrNotEnough) {
  TemporalReport report = report_of(0.001);
  report.iterations = 12;
  EXPECT_GT(review_step(report).next, report.step) << "far below the stable step, shortening gains nothing";
  report.stable = report.step;
  EXPECT_LT(review_step(report).next, report.step);
  EXPECT_FALSE(review_step(report).missed);
  report.iteration_excess = 100;
  EXPECT_TRUE(review_step(report).repeat);
}

TEST(StepPolicy, StopsRepeatingAtTheShortestStep) {
  TemporalReport at_jump = report_of(1e-14);
  at_jump.truncation = at_jump.truncation_without_remedy = 100;
  TemporalReport too_few_cycles = report_of(1e-3);
  too_few_cycles.iteration_excess = 100;
  too_few_cycles.iterations_are_given = true;
  for (const TemporalReport& report : {at_jump, too_few_cycles}) {
    const StepDecision decision = review_step(report);
    EXPECT_TRUE(decision.missed && !decision.repeat);
    EXPECT_GE(decision.next, report.step);
  }
}

TEST(StepPolicy, LetsLinearizedStepsGrowFastButHoldsThemForTheirFactors) {
  TemporalReport report = report_of(1e-4);
  report.linearized = true;
  EXPECT_GT(review_step(report).next, 2 * report.step);
  report = report_of(0.0075);
  report.linearized = true;
  EXPECT_GT(review_step(report).next, 1.1 * report.step);
  report.factors_serve = true;
  EXPECT_EQ(review_step(report).next, report.step);
  report.forgone = review_step(report).forgone;
  EXPECT_GT(review_step(report).next, 1.1 * report.step)
      << "holding it again would cost more than new factors";
  report.stiff_error = 100;
  EXPECT_TRUE(review_step(report).repeat);
}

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

TEST(Subcycling, LevelsHalveTheirStepsUntilDiffusionOrWavesReachTooFar) {
  const std::vector<LevelShape> levels{{10}, {20}, {20}, {40}, {80}, {160}};
  const auto shares = [&](Leak leak, int level, double step) {
    const Subcycling subcycling = SubcyclingPolicy(levels, 1, leak).around(level, step);
    std::vector<double> result(levels.size());
    for (int l = 0; l < std::ssize(levels); ++l) result[l] = 1 / subcycling.fraction(l);
    return result;
  };
  using testing::ElementsAre;
  EXPECT_THAT(shares({}, 0, 0.01), ElementsAre(1, 2, 2, 4, 8, 16));
  EXPECT_THAT(shares({}, 5, 0.01), ElementsAre(1, 2, 2, 4, 8, 16));
  // ν Δt / h² is 0.015, 0.03 and 0.06 on the parents.
  EXPECT_THAT(shares({.diffusivity = 0.015}, 0, 0.01), ElementsAre(1, 2, 2, 4, 4, 4));
  EXPECT_THAT(shares({.diffusivity = 0.015}, 5, 0.0025), ElementsAre(1, 2, 2, 4, 4, 4));
  EXPECT_THAT(shares({.speed = 11}, 0, 0.01), testing::Each(1));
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
