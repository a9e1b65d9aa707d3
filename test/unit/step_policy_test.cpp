#include "control/step_policy.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "control/budget.hpp"

namespace coppice::test {
namespace {

/// A step of a method with three nodes, whose error meets its budget at the step 0.01.
TemporalReport report_of(double step) {
  const double error = std::pow(step / 0.01, 4);
  return {.step = step,
          .end = 1,
          .stable = 1,
          .order = 4,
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
  report.can_reuse_factors = true;
  EXPECT_EQ(review_step(report).next, report.step);
  report.forgone = review_step(report).forgone;
  EXPECT_GT(review_step(report).next, 1.1 * report.step)
      << "holding it again would cost more than new factors";
  report.stiff_error = 100;
  EXPECT_TRUE(review_step(report).repeat);
}

TEST(StepPolicy, GrowsSlowlyAfterSweepsHaveStalled) {
  TemporalReport report{.step = 0.01,
                        .end = 1,
                        .stable = 1,
                        .order = 4,
                        .iteration_excess = 100,
                        .iterations = 2,
                        .usual_iterations = 6,
                        .stalls_abruptly = true};
  const StepDecision stalled = review_step(report);
  EXPECT_TRUE(stalled.repeat);
  report.iteration_excess = 0;
  const double unwarned = review_step(report).next;
  report.caution = stalled.caution;
  EXPECT_GT(unwarned, 1.4 * report.step);
  EXPECT_LT(review_step(report).next, 1.01 * report.step);
}

}  // namespace
}  // namespace coppice::test
