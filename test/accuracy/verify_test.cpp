#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "io/case/findings.hpp"
#include "io/errors.hpp"
#include "results/exact_error.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A finished job, beside the truth.
struct Verified {
  Verified(const std::string& file, Changes changes)
      : input(load_case(source(file + ".yaml"), (changes.emplace_back("verify=true"), changes))),
        job(start(input)) {
    while (!job.finished()) job.advance();
    error = error_l2(job.run().snapshot(), input.settings.problem);
    warnings = warnings_of(job);
  }

  [[nodiscard]] const Difference& measured() const { return job.verification().value().error.value(); }
  [[nodiscard]] double excess() const { return error / input.settings.tolerance.value(); }
  [[nodiscard]] double cost() const {
    return static_cast<double>(job.statistics().element_solves) /
           static_cast<double>(job.run().statistics().element_solves);
  }

  CheckedCase input;
  Job job;
  double error = 0;
  Warnings warnings;
};

auto within_a_factor_of_3(double truth) {
  return testing::AllOf(testing::Gt(truth / 3), testing::Lt(3 * truth));
}

TEST(Verify, MeasuresTheErrorOfSmoothProblemsAndMeetsTheTolerance) {
  std::vector<double> costs;
  for (const char* name : {"fit/dopant", "fit/sudden_heating", "fit/merging_fronts", "fit/steepening_pulse",
                           "fit/heated_strip", "held_out/cosine_hill", "held_out/distant_pulse",
                           "held_out/chirp_inflow", "held_out/smooth_expansion", "held_out/shock_in_air"}) {
    for (const std::string relative : {"1e-3", "1e-6"}) {
      SCOPED_TRACE(name + (" at " + relative));
      const Verified run(std::string("studies/suite/") + name, {"problem.constants.relative=" + relative});
      EXPECT_THAT(run.measured().l2, within_a_factor_of_3(run.error));
      EXPECT_LE(run.excess(), 1.5);
      EXPECT_THAT(run.warnings.words, IsEmpty());
      if (run.job.repeats() == 0) costs.push_back(run.cost());
    }
  }
  // The two solutions may take different sweepers, whose solves do not cost the same. So the median counts.
  std::ranges::sort(costs);
  EXPECT_LE(costs.at(costs.size() / 2), 4);
}

TEST(Verify, LeavesARunThatNeedsNoRepeatAsItIs) {
  const Verified run("cases/front", {});
  ASSERT_EQ(run.job.repeats(), 0);
  EXPECT_EQ(difference_l2(run.job.run().snapshot(), solve("front").snapshot), 0);
}

TEST(Verify, FindsWhereTheErrorLies) {
  const Verified run("cases/pulse", {});
  const Snapshot snapshot = run.job.run().snapshot();
  const ExactError exact(snapshot, run.input.settings.problem);
  ASSERT_EQ(run.measured().by_leaf.size(), snapshot.leaves().size());
  for (std::size_t k = 0; const ElementSnapshot* leaf : snapshot.leaves())
    EXPECT_NEAR(run.measured().by_leaf[k++], exact.on(*leaf), run.error / 2);
}

TEST(Verify, RepeatsARunThatMissesUnawares) {
  const Changes misled = misled_by_its_sensor();
  ASSERT_GT(solve("density_wave", misled).errors[0], 3e-7);
  const Verified run("cases/density_wave", misled);
  EXPECT_GE(run.job.repeats(), 1);
  EXPECT_LE(run.excess(), 1.5);
  EXPECT_THAT(run.measured().l2, within_a_factor_of_3(run.error));
  EXPECT_THAT(run.warnings.words, IsEmpty());
}

TEST(Verify, IsFinerThanWhatTheCaseGives) {
  for (const Changes& given : std::vector<Changes>{
           {"levels={elements: 8, degree: 4, max: 1}"},
           {"levels={elements: [8, 16, 32], degree: [3, 4, 5], nodes: [2, 3, 3]}", "time.steps=200"},
           {"levels.degree=3"},
           {"levels.nodes=2", "time.steps=40"},
           {"levels.nodes=2", "time.cfl=8"},
           {"time.step=0.002", "method.sweeps=1", "levels.max=3"},
           {"adaptivity.refine=1e-3"},
           {"method.cycles=1", "tolerance=1e-4"},
           {"levels={elements: 200, degree: 8, nodes: 4}", "time.steps=300", "tolerance=1e-2"}}) {
    SCOPED_TRACE(testing::PrintToString(given));
    const Verified run("cases/front", given);
    EXPECT_THAT(run.measured().l2, within_a_factor_of_3(run.error));
    EXPECT_TRUE(run.excess() <= 1.5 || run.warnings.words.size() > 1) << run.excess();
  }
}

TEST(Verify, NamesTheSettingThatKeepsARunFromItsTolerance) {
  const Verified run("cases/front", {"levels={elements: 16, max: 2}"});
  EXPECT_EQ(run.job.repeats(), 0);
  EXPECT_THAT(run.warnings.words, ElementsAre("levels", "missed"));
  EXPECT_THAT(run.warnings.sentences[0], HasSubstr("levels.max"));
}

TEST(Verify, NamesRoundOff) {
  const Verified run("studies/suite/fit/critical_sine", {"tolerance=1e-17"});
  EXPECT_EQ(run.job.repeats(), 0);
  EXPECT_THAT(run.warnings.words, ElementsAre("round-off", "missed"));
  EXPECT_THAT(Verified("studies/suite/fit/critical_sine", {"tolerance=5e-13"}).warnings.sentences,
              testing::Contains(HasSubstr("Round-off")));
}

TEST(Verify, MeasuresBothNormsAtAShockAndDoesNotRepeat) {
  for (const char* name : {"fit/moving_shock", "fit/moving_contact", "held_out/sod", "held_out/late_step"}) {
    SCOPED_TRACE(name);
    const Verified run(std::string("studies/suite/") + name, {"problem.constants.relative=1e-3"});
    EXPECT_EQ(run.job.repeats(), 0);
    EXPECT_THAT(run.warnings.words, ElementsAre("discontinuity", "missed"));
    EXPECT_THAT(run.measured().l2, within_a_factor_of_3(run.error));

    constexpr int kCells = 20000;
    const Snapshot snapshot = run.job.run().snapshot();
    double mean = 0;
    for (int cell = 0; const double value : std::vector(cell_means(snapshot, kCells)[0]))
      mean += std::abs(value - run.input.settings.problem.exact[0]((cell++ + 0.5) / kCells, snapshot.time));
    EXPECT_THAT(run.measured().mean, within_a_factor_of_3(mean / kCells));
  }
}

TEST(Verify, NeedsATolerance) {
  EXPECT_THAT([] { shipped("sod", {"verify=true"}); },
              testing::ThrowsMessage<InputError>(HasSubstr("verify: needs a tolerance")));
}

}  // namespace
}  // namespace coppice::test
