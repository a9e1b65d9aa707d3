#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "calls.hpp"

namespace coppice::test {
namespace {

class Observer : public Calls {};

TEST_F(Observer, SeesEachStepWithASolutionThatItMayKeep) {
  std::vector<Progress> seen;
  const Solution solution = coppice::solve(heat(), {.observer = [&](Progress& now) { seen.push_back(now); }});
  std::vector<Step> steps;
  for (const Progress& progress : seen) {
    steps.push_back(progress.step());
    EXPECT_EQ(progress.time(), progress.step().time);
    EXPECT_NEAR(progress(0.3).at("u"), exact_heat(0.3, progress.time()), 1e-7);
  }
  ASSERT_GT(steps.size(), 2);
  EXPECT_EQ(columns_of(steps), columns_of(solution.steps()));
}

TEST_F(Observer, StopsARunThatTheProgramCanResume) {
  const Case front = Case::from_file(case_file("front"));
  const Solution stopped = coppice::solve(front, {.output = folder / "out", .observer = [](Progress& now) {
                                                    if (now.step().step == 30) now.stop();
                                                  }});
  EXPECT_EQ(stopped.summary().status, "interrupted");
  EXPECT_EQ(stopped.summary().steps, 30);
  EXPECT_EQ(stopped.time(), stopped.steps().back().time);
  EXPECT_LT(stopped.summary().error_l2.value_or(1), 1e-8);
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "out", "--resume"}).status, 0);
  EXPECT_EQ(load(folder / "out").nodes(), coppice::solve(front).nodes());
}

TEST_F(Observer, WhatItThrowsArrivesAfterTheOutputIsComplete) {
  EXPECT_THROW(coppice::solve(
                   heat(), {.output = folder / "out", .observer = [](Progress&) { throw std::bad_alloc(); }}),
               std::bad_alloc);
  EXPECT_EQ(json("out/summary.json")["status"], "interrupted");
  EXPECT_EQ(table("out/steps.csv")["step"].size(), 1);
}

TEST_F(Observer, MaySolveAnotherCase) {
  const Columns alone = coppice::solve(heat()).nodes();
  const auto solve_again = [&](Progress&) { EXPECT_EQ(coppice::solve(heat()).nodes(), alone); };
  EXPECT_EQ(coppice::solve(heat(), {.observer = solve_again}).nodes(), alone);
}

TEST_F(Observer, AnInterruptionAlsoEndsTheMeasurementOfTheError) {
  const Case input = heat().set("verify", "true");
  const Summary whole = coppice::solve(input).summary();
  EXPECT_TRUE(whole.error_estimate);
  std::int64_t asked = 0;
  const Solution cut = coppice::solve(input, {.interrupted = [&] { return ++asked > whole.steps + 1; }});
  EXPECT_EQ(cut.time(), 0.1);
  EXPECT_EQ(cut.summary().status, "interrupted");
  EXPECT_FALSE(cut.summary().error_estimate);
}

}  // namespace
}  // namespace coppice::test
