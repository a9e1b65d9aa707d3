#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

void expect_to_meet(const std::string& name, Changes changes,
                    std::initializer_list<double> tolerances = {1e-4, 1e-7, 1e-10}) {
  changes.emplace_back();
  for (const double tolerance : tolerances) {
    changes.back() = fmt::format("tolerance={}", tolerance);
    const Result result = solve(name, changes);
    EXPECT_GE(result.errors[0], tolerance / 300);
    // The tolerance is in the units of the first variable.
    for (std::size_t c = 0; c < result.errors.size(); ++c)
      EXPECT_LE(result.errors[c],
                3 * tolerance * result.statistics.magnitude[c] / result.statistics.magnitude[0])
          << c;
    EXPECT_LE(result.imbalance(), 1e-12);
    EXPECT_THAT(result.warnings, testing::IsEmpty());
  }
}

TEST(Tolerance, IsMetOnTheFront) { expect_to_meet("front", {}); }
TEST(Tolerance, IsMetOnAThinFront) { expect_to_meet("front", {"problem.viscosity=1e-3"}); }
TEST(Tolerance, IsMetOnTheWavePacket) {
  expect_to_meet("wave_packet", {"time={end: 0.1}", "levels=null", "method=null"});
}
TEST(Tolerance, IsMetOnAPulse) { expect_to_meet("pulse", {}); }
TEST(Tolerance, IsMetOnADensityWave) { expect_to_meet("density_wave", {}); }
TEST(Tolerance, IsMetOnBeckersShock) { expect_to_meet("becker_shock", {}); }

TEST(Tolerance, IsMetByEitherCouplingWithEitherSweeper) {
  for (const char* method : {"method={coupling: cycles}", "method={coupling: cycles, sweeper: linearized}",
                             "method={coupling: leaves, sweeper: si1}"}) {
    SCOPED_TRACE(method);
    expect_to_meet("front", {method});
    expect_to_meet("pulse", {method}, {1e-7});
    expect_to_meet("becker_shock", {method}, {1e-5});
  }
}

TEST(Tolerance, FindsANarrowPulseBetweenTheFirstNodes) {
  expect_to_meet("pulse", {"problem.domain=[-41, 59]", "problem.constants.width=0.004", "time.end=0.1"},
                 {1e-6});
}

TEST(Tolerance, CostsLittleMoreThanTunedSettings) {
  EXPECT_LE(solve("front", {"tolerance=1e-7"}).statistics.element_solves, 200000);
}

TEST(Tolerance, WorksAtAnyTimeScale) {
  for (const double end : {1e-15, 1e9}) {
    const Result result =
        solve("pulse", {fmt::format("time.end={}", end), fmt::format("problem.velocity={}", 0.5 / end)});
    EXPECT_LE(result.error, 3e-7);
    EXPECT_EQ(result.steps.back().time, end);
    EXPECT_GE(result.steps.back().size, 0.45 * result.steps[result.steps.size() - 2].size);
  }
}

TEST(Tolerance, RespectsWhatTheCaseGives) {
  const Result result = solve("front", {"tolerance=1e-6", "time.steps=200",
                                        "levels={elements: 20, degree: 7, nodes: 5}", "method.cycles=3"});
  EXPECT_LE(result.error, 3e-6);
  EXPECT_EQ(result.statistics.steps, 200);
  EXPECT_EQ(result.steps.back().active[0], 20);
  EXPECT_EQ(result.steps.back().cycles, 3);
  for (const ElementSnapshot& element : result.snapshot.elements)
    ASSERT_EQ(std::pair(element.degree, element.nodes), std::pair(7, 5));
}

Result at_rest(const Changes& changes) {
  return solve(from_text(R"(
    problem: {equation: convection_diffusion, velocity: 0, viscosity: 0.01, domain: [0, 1], boundary: periodic, initial: 0}
    time: {end: 1}
    tolerance: 1e-6)",
                         changes));
}

TEST(Tolerance, SeesDataThatChangeBetweenTheNodes) {
  EXPECT_LE(at_rest({"problem.source='t > 0.63 ? 1 : 0'", "problem.exact=max(0, t - 0.63)"}).error, 3e-6);
  const std::string flash = "exp(-((t - 0.63) / 0.002)^2) / (0.002 * sqrt(pi))";
  EXPECT_LE(at_rest({"problem.source=" + flash, "problem.exact=(1 + erf((t - 0.63) / 0.002)) / 2"}).error,
            3e-6);
  const Result heated =
      at_rest({"problem.boundary={left: wall, right: {type: neumann, u: '100 * " + flash + "'}}"});
  EXPECT_NEAR(heated.statistics.totals_final[0], 1, 3e-6);
}

TEST(Tolerance, TakesLongStepsWhereTheSolutionIsLinearInTime) {
  for (const char* tolerance : {"tolerance=1e-2", "tolerance=1e-3", "tolerance=1e-8"}) {
    const Result result = at_rest({"problem.viscosity=0", "problem.source=sin(2 * pi * x)",
                                   "problem.exact=t * sin(2 * pi * x)", tolerance});
    EXPECT_LE(result.statistics.steps + result.statistics.rejected_steps, 30) << tolerance;
  }
}

TEST(Tolerance, ChoosesAFinerBaseForFewerLevels) {
  for (const char* change : {"levels.max=1", "levels.max=2", "adaptivity.criterion=none"})
    EXPECT_LE(solve("front", {"tolerance=1e-6", change}).error, 3e-6) << change;
}

TEST(Tolerance, IsMetByANarrowPulseThatEntersThroughABoundary) {
  for (const std::string tolerance : {"1e-3", "1e-10"}) {
    const Result result = solve(from_text(R"(
      problem:
        equation: convection_diffusion
        velocity: 1
        viscosity: 0
        domain: [0, 1]
        boundary: dirichlet
        exact: exp(-((x - t) / 0.006 + 5)^2)
      time: {end: 0.2})",
                                          {"tolerance=" + tolerance}));
    EXPECT_LE(result.error, 3 * std::stod(tolerance));
  }
}

// A decaying sawtooth, by the Cole-Hopf transformation.
TEST(Tolerance, IsMetWhereDiffusionIsStiffOnAllLevels) {
  for (const auto& [sharpness, coupling] : {std::pair<std::string, std::string>{"1.02", "cycles"},
                                            {"1.03", "cycles"},
                                            {"1.05", "cycles"},
                                            {"1.02", "leaves"}}) {
    const Result result = solve(
        from_text(R"(
      problem:
        equation: burgers
        viscosity: 0.1
        domain: [0, 1]
        boundary: periodic
        exact: 1 + 2 * viscosity * k * sin(k * (x - t)) / (a * exp(viscosity * k^2 * t) + cos(k * (x - t)))
      time: {end: 0.15}
      tolerance: 1e-9)",
                  {"problem.constants={k: 2 * pi, a: " + sharpness + "}", "method.coupling=" + coupling}));
    EXPECT_LE(result.error, 3e-9) << sharpness;
  }
}

TEST(Tolerance, IsMetWithFewNodesOrCycles) {
  for (const char* change : {"levels.nodes=2", "method.cycles=1"}) {
    const Result result = solve("front", {"tolerance=1e-5", "problem.viscosity=0.05", change});
    EXPECT_LE(result.error, 3e-5) << change;
    EXPECT_LE(result.statistics.steps, 2000) << change;
  }
}

TEST(Tolerance, AddsAndDropsLevels) {
  // A sine wave steepens into a viscous front, which then decays.
  const Result result = solve("burgers_sine", {"problem.viscosity=2e-3", "time={end: 6}", "levels=null",
                                               "adaptivity=null", "tolerance=1e-6"});
  std::size_t deepest = 0;
  for (const StepRecord& step : result.steps) deepest = std::max(deepest, step.active.size());
  EXPECT_GT(deepest, result.steps.front().active.size());
  EXPECT_GT(deepest, result.steps.back().active.size());
}

TEST(Tolerance, SaysWhatKeptARunFromIt) {
  EXPECT_THAT(solve("front", {"levels={elements: 10, max: 2}"}).warnings, Contains(HasSubstr("levels.max")));
  EXPECT_THAT(solve("front", {"time.steps=30", "levels.nodes=2"}).warnings, Contains(HasSubstr("in time")));
  EXPECT_THAT(solve("front", {"adaptivity.refine=1e-2"}).warnings, Contains(HasSubstr("adaptivity.refine")));
  const Result result = solve("density_wave", {"tolerance=1e-18", "time.end=0.05"});
  EXPECT_THAT(result.warnings, Contains(HasSubstr("round-off")));
  EXPECT_LE(result.error, 1e-12);
}

}  // namespace
}  // namespace coppice::test
