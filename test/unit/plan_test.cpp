#include "control/plan.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace coppice::test {
namespace {

/// Data whose error is `total(elements, degree)`, where `fraction` of the elements exceed any threshold
/// that is below this error.
DataReport data_with(double fraction, double (*total)(int elements, int degree)) {
  return {.scale = 1, .scan_errors = [=](int elements, int degree, double threshold) {
            return ErrorScan{total(elements, degree) > threshold ? fraction : 0, total(elements, degree)};
          }};
}

TEST(Plan, GivesAWaveOneLevelThatJustResolvesIt) {
  const auto error = [](int elements, int degree) { return std::pow(4.0 / elements, degree + 1); };
  const LevelShape base = plan_from_tolerance({.tolerance = 1e-8}, data_with(1, error)).levels[0];
  EXPECT_LT(error(static_cast<int>(base.elements), base.degree), 1e-8);
  EXPECT_GT(error(static_cast<int>(base.elements) / 2, base.degree), 1e-8);
}

TEST(Plan, GivesAThinFeatureACoarseBaseAndMoreOrderForMoreDigits) {
  const DataReport data =
      data_with(0.05, [](int elements, int degree) { return std::pow(200.0 / elements, degree); });
  const Plan loose = plan_from_tolerance({.tolerance = 1e-3}, data);
  const Plan tight = plan_from_tolerance({.tolerance = 1e-10}, data);
  EXPECT_EQ(tight.levels[0].elements, 16);
  EXPECT_EQ(tight.levels[3].elements, 128);
  EXPECT_TRUE(tight.levels[0].degree > loose.levels[0].degree &&
              tight.levels[0].nodes > loose.levels[0].nodes);
  EXPECT_GT(plan_from_tolerance({.tolerance = 1e-3, .levels = {.max = 2}}, data).levels[1].elements, 200);
  EXPECT_GT(plan_from_tolerance({.tolerance = 1e-20}, data).tolerance, 1e-15);
}

TEST(Plan, TakesTheLeavesUnlessTheSettingsAreMeantForCycles) {
  DataReport data = data_with(0.05, [](int /*elements*/, int /*degree*/) { return 1.0; });
  data.viscous = true;
  const auto plan_for = [&](const LevelSettings& levels, const MethodSettings& method) {
    return plan_from_tolerance(
        {.problem = {.equation = make_burgers(1)}, .tolerance = 1e-6, .levels = levels, .method = method},
        data);
  };
  const Plan free = plan_for({}, {});
  EXPECT_TRUE(free.coupling == Coupling::leaves && free.free_sweeper);
  EXPECT_GT(free.levels.size(), 30);
  for (const Plan& plan : {plan_for({.elements = {8, 16}}, {}), plan_for({}, {.sweeps = 3}),
                           plan_for({}, {.coupling = Coupling::cycles})}) {
    EXPECT_TRUE(plan.coupling == Coupling::cycles && !plan.free_sweeper);
    EXPECT_LE(plan.levels.size(), kDefaultMaxLevels);
  }
  EXPECT_EQ(plan_for({.degree = {4, 8}}, {.coupling = Coupling::leaves}).levels[0].degree, 8);
  EXPECT_FALSE(plan_for({.elements = {1000000}}, {}).free_sweeper) << "the factors would take gigabytes";
}

TEST(Plan, GivesLayersASmallerBaseAndKeepsThatOfAResumedRun) {
  DataReport data = data_with(0.05, [](int /*elements*/, int /*degree*/) { return 1.0; });
  data.viscous = true;
  const Settings settings{.problem = {.equation = make_burgers(1)}, .tolerance = 1e-6};
  EXPECT_EQ(plan_from_tolerance(settings, data).levels[0].elements, 8);
  data.base = {11, 4};
  const LevelShape second = plan_from_tolerance(settings, data).levels[1];
  EXPECT_TRUE(second.elements == 22 && second.degree == 4);
}

TEST(Plan, JudgesAJumpByTheToleranceAndByAllTheData) {
  const auto is_shock = [](double jump, double scale, double tolerance) {
    DataReport data = data_with(0, [](int /*elements*/, int /*degree*/) { return 0.0; });
    data.scale = scale;
    data.initial_jump = jump;
    return plan_from_tolerance({.tolerance = tolerance}, data).starts_at_shock;
  };
  EXPECT_TRUE(is_shock(1, 1, 0.1));
  EXPECT_TRUE(is_shock(1e-3, 1, 1e-6));
  EXPECT_FALSE(is_shock(1e-3, 1, 1e-3));
  EXPECT_FALSE(is_shock(1e-13, 1e-13, 1e-9));
}

TEST(Plan, BoundsTheDepthAtAJump) {
  const DataReport data{.scale = 1, .initial_jump = 1};
  const auto depth = [&](double tolerance) {
    return plan_from_tolerance({.tolerance = tolerance}, data).shock_limit(9);
  };
  EXPECT_LT(depth(1e-2), depth(1e-4));
  EXPECT_EQ(depth(1e-8), depth(1e-12));
}

}  // namespace
}  // namespace coppice::test
