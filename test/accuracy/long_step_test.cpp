#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "results/exact_error.hpp"
#include "simulation/simulation.hpp"
#include "support/laws.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

std::int64_t attempts(const Result& result) {
  return result.statistics.steps + result.statistics.rejected_steps;
}

/// Returns the run, which must meet its tolerance in at most 300 attempts.
Result expect_few_steps(const CheckedCase& input) {
  Result result = solve(input);
  EXPECT_LE(result.errors[0], 3 * input.settings.tolerance.value_or(0));
  EXPECT_LE(attempts(result), 300);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  return result;
}

TEST(LongSteps, ALayerDoesNotSetTheStep) {
  for (const char* viscosity : {"1e-4", "1e-6", "1e-9"}) {
    SCOPED_TRACE(viscosity);
    const std::string change = fmt::format("problem.viscosity={}", viscosity);
    EXPECT_LE(expect_few_steps(shipped("boundary_layer", {change})).imbalance(), 1e-13);
    EXPECT_LE(expect_few_steps(shipped("thin_layer", {change})).imbalance(), 1e-13);
  }
  EXPECT_LE(solve("thin_layer", {"time.steps=1000"}).error, 3e-5);
}

TEST(LongSteps, ALayerFormsWhereAWaveArrives) {
  expect_few_steps(shipped("boundary_layer", {"time.end=2",
                                              "problem.exact=(1 + erf((t - x - 0.3) / sqrt(0.004 + 4 * "
                                              "viscosity * t))) / 2 * (1 - exp((x - 1) / viscosity))"}));
}

// The fluxes through both ends are 1e4 times the totals, and their rounding with them.
TEST(LongSteps, SteadyStatesAreReachedAndKept) {
  for (const CheckedCase& input : {shipped("steady_layer"), shipped("standing_front"),
                                   shipped("standing_front", {"problem.initial=-x"})})
    EXPECT_LE(expect_few_steps(input).imbalance(), 1e-11);
}

TEST(LongSteps, APeriodicTotalDoesNotDriftWithTheLengthOfTheRun) {
  const Result result =
      expect_few_steps(shipped("pulse", {"problem.domain=[0, 1]", "problem.viscosity=1", "time.end=1e7",
                                         "problem.exact=1 + cos(2 * pi * (x - t)) * exp(-4 * pi^2 * t)"}));
  EXPECT_LE(result.imbalance(), 1e-12);
}

TEST(LongSteps, RarelyTryAStepAtWhichTheSweepsFail) {
  const Result result = solve("front", {"problem.viscosity=1e-4", "tolerance=1e-2", "time.end=0.3"});
  EXPECT_LE(result.error, 3e-2);
  EXPECT_LE(result.statistics.rejected_steps, result.statistics.steps / 5);
}

TEST(LongSteps, AJumpThatDiffusesNeedsNoWarning) {
  expect_few_steps(
      shipped("thin_layer", {"problem.viscosity=0.01", "problem.velocity=0.3", "tolerance=1e-8",
                             "problem.initial='x < 0.4 ? -1 : 1'",
                             "problem.exact=erf((x - 0.4 - 0.3 * t) / sqrt(4 * viscosity * t + 1e-300))"}));
}

TEST(LongSteps, SoundDoesNotBoundASlowFlow) {
  EXPECT_LE(expect_few_steps(shipped("low_mach")).imbalance(), 1e-13);
}

TEST(LongSteps, SoundThatIsThereIsKept) {
  const std::string wave = "1e-5 * exp(-40 * sin(pi * (x - t))^2)";
  const Result result =
      solve("low_mach",
            {"time.end=2", "tolerance=1e-7",
             fmt::format("problem.exact={{density: '1 + {0}', velocity: '{0}', pressure: '1 / gamma + {0}'}}",
                         wave)});
  EXPECT_LE(result.errors[0], 3e-7);
}

TEST(LongSteps, FollowAWaveThatTheSensorDoesNotSee) {
  for (const std::string sensor : {"pressure", "velocity"})
    expect_few_steps(shipped("density_wave", {"adaptivity.sensor=" + sensor, "levels.elements=12"}));
}

TEST(LongSteps, AFastGasChangesToSi1UnlessLongStepsPay) {
  const Changes fast{"problem.exact.density=1 + 0.2 * sin(40 * pi * (x - t))", "problem.exact.pressure=0.01",
                     "time.end=0.5"};
  // With four nodes, accuracy allows less than two stable steps of SI(1).
  const Result held = solve("density_wave", {fast[0], fast[1], fast[2], "levels.nodes=4"});
  EXPECT_GT(held.statistics.linearized_steps, 0);
  EXPECT_LT(held.statistics.linearized_steps, held.statistics.steps / 10);
  EXPECT_LE(held.errors[0], 3e-7);

  // With the nodes that the tolerance chooses it allows more than five, and the run finds that out.
  const Result free = solve("density_wave", fast);
  const Result semi_implicit = solve("density_wave", {fast[0], fast[1], fast[2], "method.sweeper=si1"});
  EXPECT_LT(5 * free.statistics.steps, 4 * semi_implicit.statistics.steps);
  EXPECT_LE(free.errors[0], 3e-7);
}

TEST(LongSteps, UndampedTransportStaysStable) {
  const Changes wave{"problem.domain=[0, 1]", "problem.exact=exp(sin(2 * pi * (x - t)))", "time.end=300"};
  const Result controlled = solve("pulse", {wave[0], wave[1], wave[2], "method.sweeper=linearized"});
  EXPECT_LE(controlled.error, 3e-7);

  // The step leaves most waves of a square pulse unresolved. None of them may grow.
  for (const int nodes : {3, 5, 7}) {
    Simulation simulation(
        shipped("pulse", {wave[0], "problem.exact='abs(x - 0.5) < 0.25 ? 1 : -1'", "tolerance=null",
                          "time={end: 300, steps: 2000}", "method.sweeper=linearized",
                          fmt::format("levels={{elements: 16, degree: 6, nodes: {}}}", nodes)})
            .settings);
    Problem zero = simulation.settings().problem;
    zero.exact = {[](double, double) { return 0.0; }};
    for (double norm = 1; !simulation.finished();) {
      if (simulation.advance().step % 100 != 0) continue;
      const double before = std::exchange(norm, error_l2(simulation.snapshot(), zero));
      ASSERT_LE(norm, before) << nodes << " nodes";
    }
  }
}

TEST(Leaves, BalanceAtAnyNumberOfSweeps) {
  for (const std::string boundary : {"periodic", "dirichlet", "neumann", "outflow", "wall"}) {
    for (const std::string method :
         {"coupling: leaves, sweeps: 1", "coupling: leaves, sweeper: linearized, sweeps: 0",
          "coupling: leaves, sweeper: linearized, sweeps: 2", "sweeper: linearized, cycles: 1"}) {
      const Changes changes{
          "problem.boundary=" + boundary, "method={" + method + "}", "time={end: 0.05, steps: 20}",
          "levels={elements: [6, 12, 24], degree: 4, nodes: 3}", "adaptivity={refine: 1e-5}"};
      for (const char* name : {"manufactured_gas", "burgers_front"}) {
        const Result result = solve(name, changes);
        EXPECT_GT(result.steps.back().active.size(), 1);
        EXPECT_LE(result.imbalance(), 1e-13) << name << ", " << boundary << ", " << method;
      }
    }
  }
}

TEST(Leaves, AreAboutAsAccurateAsTheVCycleAndShowTheWholeForest) {
  const Result cycles = solve("burgers_front");
  for (const std::string sweeper : {"si1", "si2", "imex_euler", "linearized"}) {
    const Result leaves = solve("burgers_front", {"method={coupling: leaves, sweeper: " + sweeper + "}"});
    EXPECT_LE(leaves.error, 2 * cycles.error) << sweeper;
    const Problem problem = shipped("burgers_front").settings.problem;
    std::array<int, 3> states{};
    for (const ElementSnapshot& element : leaves.snapshot.elements) {
      ++states.at(static_cast<int>(element.state));
      EXPECT_LE(ExactError(leaves.snapshot, problem).on(element),
                element.state == ElementState::twig ? 1e-4 : 1e-7);
    }
    EXPECT_THAT(states, testing::Each(testing::Gt(0)));
  }
}

TEST(Leaves, SolveALawWithoutAJacobianAndAFluxByFormula) {
  CheckedCase input = shipped("front", {"tolerance=1e-6"});
  Problem& problem = input.settings.problem;
  problem.equation = make_equation(Ring<5>{0.01});
  problem.exact = problem.initial = StateFunction(5, problem.exact[0]);
  problem.boundaries = on_sides({{BoundaryKind::dirichlet}, {BoundaryKind::dirichlet}});
  input.settings.adaptivity.estimator.sensor = "c";
  EXPECT_LE(expect_few_steps(input).error, 3e-6);
  expect_few_steps(shipped("front", {"problem.equation=scalar", "problem.flux=u^2 / 2"}));
}

TEST(Leaves, GoOnFromEveryStepWithTheSameBits) {
  int with_kept_factors = 0;
  for (const CheckedCase& input :
       {shipped("steady_layer"), shipped("low_mach"), shipped("density_wave", {"tolerance=1e-4"}),
        shipped("standing_front", {"problem.initial=-x", "time={end: 20, steps: 100}"})}) {
    auto simulation = std::make_unique<Simulation>(input.settings);
    while (!simulation->finished()) {
      simulation->advance();
      const SavedState saved = simulation->save();
      with_kept_factors += saved.linearization.step > 0 &&
                                   saved.linearization.time + 1.5 * saved.linearization.step < saved.time
                               ? 1
                               : 0;
      simulation = std::make_unique<Simulation>(input.settings, saved);
    }
    const Result whole = solve(input);
    EXPECT_EQ(max_difference(simulation->snapshot(), whole.snapshot), 0) << input.name();
    EXPECT_EQ(simulation->statistics().element_solves, whole.statistics.element_solves) << input.name();
  }
  EXPECT_GT(with_kept_factors, 50);
}

TEST(ErrorL2, DoesNotChaseTheRoundingOfAFormula) {
  int calls = 0;
  const Problem problem{.equation = make_burgers(0),
                        .exact = {[&](double x, double) { return ++calls, (1 + x) - 1 - x; }}};
  Snapshot snapshot{.elements = {{.box = {0, 0.1}, .degree = 2, .values = {0, 0, 0}}}};
  EXPECT_LT(error_l2(snapshot, problem), 1e-15);
  EXPECT_LT(std::exchange(calls, 0), 1500);
  snapshot.elements.push_back({.box = {0.1, 1}, .degree = 2, .values = {1, 1, 1}});
  EXPECT_NEAR(error_l2(snapshot, problem), std::sqrt(0.9), 1e-14);
  EXPECT_EQ(calls, 2 * (7 + 8));
}

TEST(ErrorL2, SeesALayerOrAJumpBetweenItsPoints) {
  const Snapshot zero{.elements = {{.box = {0, 1}, .degree = 2, .values = {0, 0, 0}}}};
  const auto error = [&](const Function& exact) {
    return error_l2(zero, {.equation = make_burgers(0), .exact = {exact}});
  };
  for (const double width : {1e-2, 1e-6, 1e-11}) {
    EXPECT_NEAR(error([=](double x, double) { return std::exp((x - 1) / width); }) / std::sqrt(width / 2), 1,
                1e-3);
    EXPECT_NEAR(error([=](double x, double) { return std::exp(-x / width); }) / std::sqrt(width / 2), 1,
                1e-3);
    EXPECT_NEAR(error([=](double x, double) { return x < width ? 1.0 : 0.0; }) / std::sqrt(width), 1, 1e-2);
  }
  EXPECT_NEAR(error([](double x, double) { return x < 0.37 ? 1.0 : 0.0; }), std::sqrt(0.37), 2e-3);
  EXPECT_LE(error([](double x, double) { return x >= 1 ? 1.0 : 0.0; }), 1e-8);
}

}  // namespace
}  // namespace coppice::test
