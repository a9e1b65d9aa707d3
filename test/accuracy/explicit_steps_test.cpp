// What a tolerance makes of explicit steps in two dimensions, on problems that its constants were not fitted
// to.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/runs.hpp"

namespace coppice::test {
namespace {

struct MovingProblem {
  const char* name;
  std::string keys;
  double end;
  double max_rejected = 0.1;  ///< of the steps
};

const std::vector<MovingProblem> kMovingProblems{
    {"Rotation",
     R"(equation: convection_diffusion, velocity: [-2 * pi * y, 2 * pi * x], domain: [[-1, 1], [-1, 1]],
      boundary: dirichlet, exact: exp(-((x - cos(2 * pi * t) / 2)^2 + (y - sin(2 * pi * t) / 2)^2) / 0.005))",
     0.3},
    {"Sound",
     R"(equation: system, variables: [p, u, v], flux: [{p: u, u: p}, {p: v, v: p}], domain: [[0, 1], [0, 1]],
      boundary: wall, exact: {p: cos(3 * pi * x) * cos(4 * pi * y) * cos(5 * pi * t),
      u: 0.6 * sin(3 * pi * x) * cos(4 * pi * y) * sin(5 * pi * t),
      v: 0.8 * cos(3 * pi * x) * sin(4 * pi * y) * sin(5 * pi * t)})",
     2},
    {"MildViscosity",
     R"(equation: convection_diffusion, velocity: [1, 0.5], viscosity: 5e-4, boundary: dirichlet,
      domain: [[0, 2], [0, 1.4]], exact: exp(-((x - 0.4 - t)^2 + (y - 0.4 - t / 2)^2) / (2e-3 * (1 + t))) / (1 + t))",
     0.5},
    {"Reaction",
     R"(equation: convection_diffusion, velocity: [1, 1], domain: [[0, 1], [0, 1]], boundary: periodic,
      source: 4 * u * (1 - u), definitions: {a: 0.1 + 0.09 * sin(2 * pi * (x - t)) * cos(2 * pi * (y - t))},
      exact: a * exp(4 * t) / (1 - a + a * exp(4 * t)))",
     0.6, 0.2},
    // The mesh must grow as this wave enters.
    {"Inflow",
     R"(equation: convection_diffusion, velocity: [1, 0.4], domain: [[0, 2], [0, 1]], boundary: dirichlet,
      exact: exp(-(x - t + 0.6)^2 / 0.02) * sin(9 * (y - 0.4 * t)))",
     1.6, 0.4},
    // The waves are at rest at the start, and so seem to allow any step.
    {"WavesThatSpeedUp", R"(equation: burgers, domain: [[0, 1], [0, 1]], boundary: periodic,
      exact: t^2 * (3 + sin(2 * pi * (x - y))), source: 2 * t * (3 + sin(2 * pi * (x - y))))",
     1, 0.2},
};

class ExplicitSteps : public testing::TestWithParam<MovingProblem> {};

TEST_P(ExplicitSteps, AreChosenAndMeetTheToleranceWithFewRepeats) {
  for (const double tolerance : {1e-3, 1e-6, 1e-8}) {
    SCOPED_TRACE(tolerance);
    const Result result = solve(from_text(fmt::format("{{problem: {{{}}}, time: {{end: {}}}, tolerance: {}}}",
                                                      GetParam().keys, GetParam().end, tolerance)));
    const Statistics& statistics = result.statistics;
    EXPECT_LT(result.error, 3 * tolerance);
    EXPECT_LT(result.imbalance(), 1e-12);
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_GE(statistics.explicit_steps, statistics.steps - 1);
    EXPECT_LE(statistics.rejected_steps, GetParam().max_rejected * static_cast<double>(statistics.steps));
  }
}

INSTANTIATE_TEST_SUITE_P(, ExplicitSteps, testing::ValuesIn(kMovingProblems),
                         [](const auto& problem) { return std::string(problem.param.name); });

TEST(ChoiceOfSteps, GivesCoarseLeavesLongerStepsAroundASmoothSpeck) {
  const Result result = solve(from_text(R"(
    problem:
      equation: convection_diffusion
      velocity: [1, 0.3]
      domain: [[0, 1], [0, 1]]
      boundary: periodic
      exact: sin(16 * pi * (x - t)) * cos(16 * pi * (y - 0.3 * t)) + exp(-((x - 0.3 - t)^2 + (y - 0.4 - 0.3 * t)^2) / 2e-6)
    time: {end: 0.1}
    tolerance: 1e-4)"));
  EXPECT_LT(result.error, 3e-4);
  EXPECT_EQ(result.statistics.explicit_steps, result.statistics.steps);
  EXPECT_GT(result.statistics.level_steps.at(4), 8 * result.statistics.level_steps[0]);
}

TEST(ChoiceOfSteps, StartsFromWavesAtRest) {
  const std::string at_rest = R"(
    problem: {equation: convection_diffusion, velocity: [t, 0], domain: [[0, 1], [0, 1]], boundary: periodic,
              exact: sin(2 * pi * (x - t^2 / 2))}
    time: {end: 0.5})";
  EXPECT_LT(solve(from_text(at_rest, {"time.cfl=0.5", "method.sweeper=explicit",
                                      "levels={elements: 4, degree: 7, nodes: 3}"}))
                .error,
            1e-5);
  const Result jump =
      solve(from_text(at_rest, {"tolerance=0.1", "problem.exact=abs(x - 0.5 - t^2 / 2) < 0.2"}));
  EXPECT_GT(jump.statistics.explicit_steps, 0);
  EXPECT_LT(jump.error, 0.1);
}

TEST(ChoiceOfSteps, SolvesForAViscosityThatWouldBoundTheStep) {
  const Result front = solve("oblique_front", {"time.end=0.03", "tolerance=1e-5"});
  EXPECT_LT(front.error, 1e-5);
  EXPECT_LT(5 * front.statistics.explicit_steps, front.statistics.steps);
  EXPECT_EQ(front.statistics.leaf_steps, front.statistics.steps);

  const Result heat = solve(from_text(R"(
    problem: {equation: convection_diffusion, velocity: 0, viscosity: 1, domain: [[-1, 1], [-1, 1]], boundary: dirichlet,
              exact: (1 - exp(-t)) * exp(-(x^2 + y^2) / 1e-3),
              source: exp(-(x^2 + y^2) / 1e-3) * (exp(-t) + (1 - exp(-t)) * (4e3 - 4e6 * (x^2 + y^2)))}
    time: {end: 1}
    tolerance: 1e-5)"));
  EXPECT_LT(heat.error, 3e-5);
  EXPECT_EQ(heat.statistics.explicit_steps, 0);
  EXPECT_LT(2 * heat.statistics.leaf_steps, heat.statistics.steps) << "stiff diffusion is for the V-cycle";
}

TEST(ChoiceOfSteps, KeepsAnUnresolvedShearLayerStableByTheSplitForm) {
  const auto with = [](const std::string& forms) {
    return solve("kelvin_helmholtz",
                 {"problem.viscosity=1e-6", "tolerance=null", "time={end: 3, cfl: 0.8}",
                  "levels={elements: 6, degree: 6, nodes: 3}", "shock_capturing.method=none",
                  "method={sweeper: explicit, over_integration: never, split_form: " + forms + "}"});
  };
  const Result split = with("auto");
  EXPECT_THAT(split.warnings, testing::IsEmpty());
  EXPECT_LT(split.imbalance(), 1e-12);
  EXPECT_THAT(with("never").warnings, testing::Contains(testing::HasSubstr("Only the limiter")));
}

}  // namespace
}  // namespace coppice::test
