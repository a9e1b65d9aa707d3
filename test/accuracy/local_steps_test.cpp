#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numeric>

#include "results/exact_error.hpp"
#include "results/sampler.hpp"
#include "simulation/simulation.hpp"
#include "support/runs.hpp"
#include "support/tube.hpp"

namespace coppice::test {
namespace {

const std::string kLocal = "method.coupling=local_steps";

Changes to_tolerance(double tolerance, Changes changes = {}) {
  changes.insert(changes.begin(), {fmt::format("tolerance={}", tolerance), "levels=null", "method=null",
                                   "adaptivity=null", "time.steps=null", "time.step=null"});
  return changes;
}

TEST(LocalSteps, TheTunedShuOsherMeetsItsErrors) {
  const std::vector<double> reference = reference_cells("shu_osher");
  for (const auto& [fineness, bound] : {std::pair{1, 1.1e-3}, {2, 4.7e-4}}) {
    const Result result =
        solve(shipped("../bench/cases/shu_osher", {fmt::format("problem.constants.fineness={}", fineness)}));
    EXPECT_LE(mean_difference(result.cells(), reference), bound);
    EXPECT_LE(result.imbalance(), 1e-12);
    const std::vector<std::int64_t>& steps = result.statistics.level_steps;
    EXPECT_NEAR(static_cast<double>(steps.back()) / static_cast<double>(steps[0]), 64, 3);
    EXPECT_LT(result.statistics.mean_active().back(), 32) << "the patches of the finest level stay narrow";
  }
}

TEST(LocalSteps, AToleranceTakesThemAtShocksAndItsErrorFallsSteadily) {
  const std::vector<double> reference = reference_cells("shu_osher");
  double previous = HUGE_VAL;
  for (const double tolerance : {3e-2, 1e-2, 5e-3, 2e-3, 1e-3, 6e-4, 3e-4}) {
    const Result result = solve("shu_osher", to_tolerance(tolerance));
    const double error = mean_difference(result.cells(), reference);
    EXPECT_LT(error, 0.9 * previous) << tolerance;
    EXPECT_EQ(result.statistics.local_steps, result.statistics.steps);
    previous = error;
  }
  EXPECT_LE(previous, 1.1e-3);
}

TEST(LocalSteps, AToleranceTakesThemOnlyOnceAWaveBreaks) {
  const Statistics statistics = solve("burgers_sine", to_tolerance(1e-4)).statistics;
  EXPECT_GT(statistics.local_steps, 0);
  EXPECT_GT(statistics.linearized_steps, 0);
  EXPECT_EQ(solve("front").statistics.local_steps, 0);
}

TEST(LocalSteps, AWaveThatBreaksWithinAStepTakesNoMoreLevelsThanAShock) {
  const Result local = solve("burgers_sine", to_tolerance(1e-4, {kLocal}));
  const Result leaves = solve("burgers_sine", to_tolerance(1e-4, {"method.coupling=leaves"}));
  EXPECT_LE(local.statistics.active_sum.size(), leaves.statistics.active_sum.size() + 1);
  EXPECT_LT(mean_difference(local.cells(), leaves.cells()), 2e-4);
}

TEST(LocalSteps, TheThinFrontMeetsItsTolerance) {
  const Result result = solve("front", {kLocal, "problem.viscosity=1e-3", "tolerance=1e-8"});
  EXPECT_LE(result.error, 1e-8);
  EXPECT_LE(result.imbalance(), 1e-13);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  EXPECT_GE(result.statistics.level_steps.back(), 16 * result.statistics.steps);
}

TEST(LocalSteps, AreVCyclesWhereDiffusionReachesTooFar) {
  const Changes stiff{"problem.viscosity=0.05", "time.steps=31"};
  Changes local = stiff;
  local.push_back(kLocal);
  const Result shared = solve("burgers_front", local);
  EXPECT_THAT(shared.statistics.level_steps, testing::Each(testing::Le(31)));
  EXPECT_LT(max_difference(shared.snapshot, solve("burgers_front", stiff).snapshot), 1e-13);
}

TEST(LocalSteps, PeriodicShockTubesDoNotDrift) {
  for (const Changes& method : {Changes{kLocal, "time.steps=300"}, to_tolerance(3e-4)}) {
    Changes changes = method;
    changes.insert(changes.end(), {"problem.boundary=periodic", "time.end=0.5"});
    const Statistics statistics = solve("sod", changes).statistics;
    EXPECT_EQ(statistics.local_steps, statistics.steps);
    for (const int c : {0, 1, 2})
      EXPECT_NEAR(statistics.totals_final[c], statistics.totals_initial[c], 1e-13 * statistics.magnitude[c]);
  }
}

TEST(LocalSteps, TooLongStepsAreRepeatedWithinTheirRows) {
  constexpr Tube kSod{{1, 0, 1}, {0.125, 0, 0.1}, 0.2};
  const Result result = solve("sod", {kLocal, "time.steps=20"});
  EXPECT_GT(result.statistics.rejected_steps, 0);
  EXPECT_EQ(std::accumulate(result.steps.begin(), result.steps.end(), 0,
                            [](int sum, const StepRecord& step) { return sum + step.rejections; }),
            result.statistics.rejected_steps);
  EXPECT_LE(mean_difference(result.cells(), kSod.cells()), 2e-3);
  EXPECT_LE(result.imbalance(), 1e-13);
  for (const double minimum : result.statistics.minima) EXPECT_GT(minimum, 0);
}

TEST(LocalSteps, AFastContactKeepsItsLowSide) {
  Changes changes = Tube{{1000, 5, 1}, {1, 5, 1}, 0.1, 0.303}.changes();
  EXPECT_GT(solve("sod", to_tolerance(0.1, changes)).statistics.minima[0], 0.9);
}

TEST(LocalSteps, RipplesOfAContactDoNotShortenThem) {
  const Statistics statistics =
      solve(from_text(R"({problem: {equation: convection_diffusion, domain: [0, 1], boundary: periodic,
      initial: "x > 0.2 && x < 0.5"}, time: {end: 1}, tolerance: 1e-3})"))
          .statistics;
  EXPECT_LT(statistics.steps + statistics.rejected_steps, 300);
}

TEST(LocalSteps, AToleranceLeavesAnAlmostDryBedToTheLeaves) {
  const Result result = solve("dam_break", {"problem.initial.depth='x < 0 ? 2 : 1e-4'", "tolerance=0.1",
                                            "time.end=1", "output=null"});
  EXPECT_EQ(result.statistics.local_steps, 0);
  EXPECT_LT(result.statistics.steps, 1000);
}

TEST(LocalSteps, AnExplicitSweeperMeetsAToleranceOnSmoothWaves) {
  const Result result = solve("pulse", {kLocal, "method.sweeper=imex_ab2", "tolerance=1e-5"});
  EXPECT_LT(result.error, 3e-5);
  EXPECT_LT(result.statistics.level_steps.size(), 8U);
}

/// The sound carries p = 1 / 2 to the material interface, which passes on 2 Z / (1 + Z) of it, for the
/// impedance Z = 1 / √c.
TEST(LocalSteps, SoundPassesAnInterfaceOfCapacities) {
  for (const double capacity : {0.1, 0.25, 4.0}) {
    const double beyond = 1 / std::sqrt(capacity);
    const Result result = solve(from_text(
        fmt::format(R"({{problem: {{equation: system, variables: [p, v], domain: [0, 1], boundary: outflow,
        flux: {{p: v, v: p}}, capacity: {{p: "x < 0.6 ? 1 : {}", v: 1}}, initial: {{p: "x < 0.5", v: 0}}}},
        time: {{end: {}}}, tolerance: 1e-2}})",
                    capacity, 0.1 + 0.2 / beyond)));
    EXPECT_NEAR(result.cells()[1400], beyond / (1 + beyond), 5e-3) << capacity;
  }
}

TEST(LocalSteps, PlacesAreSeenAfterEachStepOfTheirOwnLeaves) {
  const CheckedCase input = shipped("front", {kLocal, "problem.viscosity=3e-3", "tolerance=1e-6",
                                              "time.end=0.2", "output.probes=[-0.43, -0.375, 1]"});
  Simulation simulation(input.settings);
  int seen = 0;
  for (double before = 0; !simulation.finished(); before = simulation.time()) {
    simulation.advance();
    for (const Snapshot& snapshot : simulation.probe_samples()) {
      ASSERT_TRUE(std::exchange(before, snapshot.time) < snapshot.time && snapshot.time < simulation.time());
      const LeafIndex index(snapshot);
      Sampler sampler(index, Variables(*input.settings.problem.equation));
      for (const Point location : input.output.probes)
        ASSERT_NEAR(sampler.at(location)[0], input.settings.problem.exact[0](location, snapshot.time), 1e-4)
            << location.x;
      ++seen;
    }
  }
  EXPECT_GT(seen, simulation.statistics().steps);
}

TEST(LocalSteps, ShowTheSolutionAtAnnouncedTimesAndEachLeafOverItsOwnSteps) {
  CheckedCase input = shipped("front", {kLocal, "problem.viscosity=3e-3", "tolerance=1e-6", "time.end=0.1"});
  const Snapshot unwatched = solve(input).snapshot;
  OutputSchedule& output_schedule = input.settings.output_schedule = {.strips = true};
  for (int k = 1; k < 37; ++k) output_schedule.times.push_back(0.1 * k / 37);
  Simulation simulation(input.settings);
  auto look = output_schedule.times.begin();
  while (!simulation.finished()) {
    const StepRecord step = simulation.advance();
    for (; look != output_schedule.times.end() && *look <= step.time; ++look) {
      const Snapshot snapshot = simulation.snapshot(*look);
      ASSERT_LT(error_l2(snapshot, input.settings.problem), 2e-6) << *look;
      double reached = -1;
      for (const ElementSnapshot* leaf : snapshot.leaves())
        ASSERT_EQ(std::exchange(reached, leaf->box.high.x), leaf->box.low.x);
      ASSERT_EQ(reached, 1);
    }
    double area = 0;
    double shortest = step.size;
    for (const Strip& strip : simulation.strips()) {
      const double duration = strip.back().time - strip.front().time;
      for (const ElementSnapshot& leaf : strip[1].elements) {
        area += duration * leaf.box.length();
        shortest = std::min(shortest, duration);
        ASSERT_NEAR(leaf.values[0], input.settings.problem.exact[0](leaf.box.low.x, strip[1].time), 1e-3);
      }
    }
    ASSERT_NEAR(area, 2 * step.size, 1e-13);
    ASSERT_LT(shortest, step.size / 3);
  }
  EXPECT_EQ(max_difference(simulation.snapshot(), unwatched), 0);
}

}  // namespace

}  // namespace coppice::test
