#include "control/controller.hpp"

#include <gmock/gmock.h>

#include "control/warning.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using Verdict = Controller::Verdict;

/// Drives a controller with made-up reports, on the first of two levels.
class Control : public testing::Test {
 protected:
  static constexpr StepInputs kInputs{.depth = 1, .speed = 1};

  static Verdict attempt(Controller& controller, const SlabReport& slab, int rejections = 0,
                         const LevelReport& level = {}) {
    controller.decide(0, kInputs);
    const StepReport report{{level}, {slab}};
    return controller.judge([&]() -> const StepReport& { return report; }, rejections);
  }

  Settings settings{.tolerance = 1e-6};
  Plan plan{
      .levels = {{10, 4, 3}, {20, 4, 3}}, .tolerance = 1e-6, .norm = 1, .shock_depth = 2, .shock_nodes = 2};
};

TEST_F(Control, WithoutAToleranceNothingIsMeasured) {
  settings = {.time = {.steps = 4}};
  Controller controller(settings, plan, {});
  EXPECT_EQ(controller.forecast(kInputs).next_time(0.25), 0.5);
  controller.decide(0, kInputs);
  EXPECT_EQ(controller.iteration().begin_solve(0, 1, 0.25), Start::fmg1);
  int sweeps = 0;
  while (controller.iteration().keep_iterating(sweeps, nullptr)) ++sweeps;
  EXPECT_EQ(sweeps, 4);
  EXPECT_EQ(controller.judge(nullptr, 0), Verdict::accept);
}

TEST_F(Control, ALeafOnTheLastLevelIsNeverTooCoarse) {
  const Controller controller(settings, plan, {});
  EXPECT_TRUE(controller.mesh().is_too_coarse(0, {.worst_leaf = 20}));
  EXPECT_FALSE(controller.mesh().is_too_coarse(1, {.worst_leaf = 20}));
}

TEST_F(Control, RepeatsAFreeStepShorterButNotForEver) {
  Controller controller(settings, plan, {});
  const double first = controller.forecast(kInputs).next_time(0);
  EXPECT_EQ(attempt(controller, {.nodes = 3, .truncation = 1}), Verdict::repeat);
  EXPECT_LT(controller.forecast(kInputs).next_time(0), first);
  EXPECT_THAT(warnings_of(controller.context()), testing::IsEmpty());
  EXPECT_EQ(attempt(controller, {.nodes = 3, .truncation = 1}, 20), Verdict::accept);
}

TEST_F(Control, KeepsAGivenStepAndWarns) {
  settings.time.steps = 4;
  Controller controller(settings, plan, {});
  EXPECT_EQ(attempt(controller, {.nodes = 3, .truncation = 1}), Verdict::accept);
  EXPECT_THAT(warnings_of(controller.context()), ElementsAre(Warning::given_steps_missed));
}

TEST_F(Control, RefinesBeforeItShortens) {
  Controller controller(settings, plan, {});
  EXPECT_EQ(attempt(controller, {.nodes = 3, .truncation = 1}, 0, {.worst_leaf = 1}),
            Verdict::refine_and_repeat);
}

TEST_F(Control, InAShockRegionTheWavesBoundTheStepAndErrorsOutsideItStillCount) {
  plan.starts_at_shock = true;
  Controller controller(settings, plan, {});
  EXPECT_EQ(controller.forecast(kInputs).next_time(0), shock_step({0.1, 4}, 1));
  EXPECT_EQ(attempt(controller, {.nodes = 3}), Verdict::accept);
  EXPECT_THAT(warnings_of(controller.context()), ElementsAre(Warning::discontinuity));
  EXPECT_EQ(attempt(controller, {.nodes = 3, .truncation = 1}), Verdict::repeat);
}

TEST_F(Control, LimitsTheLevelsAndWarnsOnlyWhileThereIsAShockRegion) {
  plan.shock_depth = 1;
  Controller controller(settings, plan, {});
  EXPECT_EQ(controller.mesh().depth_limit(), 2);
  controller.note_shock_region(true, 1);
  EXPECT_EQ(controller.mesh().depth_limit(), 1);
  controller.note_shock_region(false, 1);
  EXPECT_EQ(controller.mesh().depth_limit(), 2);
  EXPECT_THAT(warnings_of(controller.context()), testing::IsEmpty());
}

TEST_F(Control, LandsOnASwitchOfTheData) {
  const Controller controller(settings, plan, {.switches = {0.001, 0.5}});
  EXPECT_EQ(controller.forecast(kInputs).next_time(0), 0.001);
  EXPECT_GT(controller.forecast(kInputs).next_time(0.001), 0.01);
}

TEST_F(Control, ForgetsAMissThatDiffusionRemoves) {
  settings.time.steps = 4;
  for (const double damping : {0.0, 100.0}) {
    Controller controller(settings, plan, {});
    for (const double truncation : {1e-2, 0.0}) {
      controller.decide(0, kInputs);
      const StepReport report{
          .levels = {{}}, .slabs = {{.nodes = 3, .truncation = truncation}}, .damping = damping};
      ASSERT_EQ(controller.judge([&]() -> const StepReport& { return report; }, 0), Verdict::accept);
    }
    EXPECT_EQ(warnings_of(controller.context()).empty(), damping > 0);
  }
}

TEST_F(Control, LinearizesAGivenStepOnlyWhereSi1WouldBeUnstable) {
  plan.coupling = Coupling::leaves;
  plan.free_sweeper = true;
  settings.time.steps = 100;
  Controller controller(settings, plan, {});
  EXPECT_EQ(attempt(controller, {.nodes = 3}), Verdict::accept);
  EXPECT_EQ(controller.decide(0, kInputs).method.sweeper, SweeperKind::si1);
  controller.decide(0, {.speed = 100});
  EXPECT_EQ(controller.decision().method.sweeper, SweeperKind::linearized);
}

TEST_F(Control, HalvesAGivenStepAfterABreakdownOnlyAmongShocks) {
  settings = {.time = {.steps = 4}};
  EXPECT_FALSE(Controller(settings, plan, {}).recover(0.25));
  Controller controller(settings, plan, {.captures_shocks = true});
  EXPECT_TRUE(controller.recover(0.25));
  EXPECT_EQ(controller.forecast(kInputs).next_time(0), 0.125);
  for (int step = 0; step < 10; ++step) controller.accept(0, false);
  EXPECT_EQ(controller.forecast(kInputs).next_time(0), 0.25);
}

}  // namespace
}  // namespace coppice::test
