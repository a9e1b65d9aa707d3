#include <gtest/gtest.h>

#include "support/runs.hpp"

namespace coppice::test {
namespace {

TEST(Front, AdaptivityKeepsTheErrorOfUniformRefinementForLessWork) {
  const Result adaptive = solve("burgers_front");
  const Result uniform = solve("burgers_front", {"adaptivity.criterion=none"});
  EXPECT_LE(adaptive.error, 2e-8);
  EXPECT_LE(adaptive.error, 1.1 * uniform.error);
  EXPECT_LE(100 * adaptive.statistics.element_solves, 42 * uniform.statistics.element_solves);
  EXPECT_LE(adaptive.imbalance(), 1e-13);
}

TEST(Front, AdaptivityKeepsTheErrorAtHalfTheStep) {
  EXPECT_LE(solve("burgers_front", {"time.steps=248", "adaptivity={refine: 1e-11}"}).error,
            1.1 * solve("burgers_front", {"time.steps=248", "adaptivity.criterion=none"}).error);
}

TEST(Front, CyclesConvergeToTheCollocationSolution) {
  EXPECT_LE(solve("burgers_front", {"adaptivity.criterion=none", "method.cycles=20"}).error, 5e-11);
}

TEST(Front, SixLevelsResolveAThinFront) {
  const Result result =
      solve("burgers_front", {"problem.viscosity=1e-3", "levels.elements=[25, 50, 100, 200, 400, 800]",
                              "levels.nodes=[3, 3, 3, 3, 5, 7]", "time.steps=2000", "method.cycles=4",
                              "method.start=predictor"});
  EXPECT_LE(result.error, 1e-9);
  EXPECT_LT(result.statistics.mean_active().back(), 40);
}

TEST(Front, EachMethodWorksAlone) {
  const double as_given = solve("burgers_front").error;
  for (const char* change :
       {"method.sweeper=si2", "method.sweeper=imex_euler", "method.predictor=si2",
        "method.predictor=imex_euler", "method.start=fmg2", "method.start=cascade", "method.start=predictor",
        "method.post_sweeps=1", "method.coarse_sweeps=4", "method.linear_solver=iterative",
        "method.projection=l2", "method.restriction=l2", "method.jump_smoothing=average",
        "method.jump_smoothing=none", "method.flux_correction=false", "method.over_integration=always",

        "adaptivity.decay=algebraic",

        "adaptivity.criterion=henderson", "adaptivity.criterion=exact"}) {
    const double error = solve("burgers_front", {change}).error;
    EXPECT_LE(error, 1e-6) << change;
    EXPECT_NE(error, as_given) << change << " had no effect";
  }
}

TEST(Front, TheViscosityCriterionFollowsTheFront) {
  const Result result =
      solve("burgers_front", {"adaptivity.criterion=viscosity", "shock_capturing.threshold=-10"});
  const auto leaves = result.snapshot.leaves();
  const auto* at_front =
      *std::find_if(leaves.begin(), leaves.end(), [](const auto* leaf) { return leaf->box.high.x > 0.5; });
  EXPECT_GT(at_front->level, 0);
  EXPECT_EQ(leaves.front()->level, 0);
}

TEST(Front, ThePapersCouplingLosesMass) {
  EXPECT_GT(solve("burgers_front", {"method.flux_correction=false"}).imbalance(), 1e-12);
}

TEST(Front, LevelsMayRefineTheDegreeAlone) {
  const Result result = solve("burgers_front", {"levels.elements=80", "levels.degree=[6, 10, 16]",
                                                "adaptivity={refine: 1e-9}", "method.cycles=3"});
  EXPECT_LE(result.error, 1e-7);
  EXPECT_LT(result.statistics.mean_active().back(), 30);
}

TEST(Front, AFluxFormulaGivesTheBuiltInEquation) {
  EXPECT_LT(
      max_difference(solve("burgers_front", {"problem.equation=scalar", "problem.flux=u^2 / 2"}).snapshot,
                     solve("burgers_front").snapshot),
      1e-12);
}

TEST(Front, TheCflNumberSetsTheStep) {
  const Result result = solve("burgers_front", {"time={end: 1, cfl: 8}"});
  EXPECT_NEAR(result.steps[5].size, 8 * (2.0 / 160) / (13 * 2), 1e-8);
  EXPECT_EQ(result.steps.back().time, 1);
}

}  // namespace
}  // namespace coppice::test
