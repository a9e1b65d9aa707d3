#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

#include "io/checkpoint/checkpoint_file.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Verifying : public Program {
 protected:
  /// A run that needs a repeat.
  static Words misled(const std::string& output, const Words& changes) {
    Words words{"run", case_file("density_wave"), "--output", output};
    for (const std::string& change : misled_by_its_sensor()) words.insert(words.end(), {"--set", change});
    for (const std::string& change : changes) words.insert(words.end(), {"--set", change});
    return words;
  }

  static Words resumed(Words words) {
    words.emplace_back("--resume");
    return words;
  }

  [[nodiscard]] SavedJob saved_job(const std::string& output) const {
    // A run that goes on may replace its checkpoint at any moment, so this reads a copy.
    const std::string bytes = read(output + "/checkpoint");
    write("copy", bytes);
    return bytes.empty() ? SavedJob{} : CheckpointFile(folder / "copy").without_elements().job;
  }

  void expect_same_solution(const std::string& actual, const std::string& expected) const {
    auto found = files(actual);
    auto wanted = files(expected);
    EXPECT_EQ(found.size(), wanted.size());
    for (const char* name : {"summary.json", "report.html", "checkpoint", "view.py", "case.yaml"})
      wanted.erase(name);
    for (const auto& [name, bytes] : wanted) EXPECT_TRUE(found[name] == bytes) << name;
  }
};

TEST_F(Verifying, ShowsTheErrorAndLeavesTheFilesOfTheAcceptedRun) {
  write("out/notes.txt", "mine");
  write("plain/notes.txt", "mine");
  const Exit exit = coppice(misled("out", {"verify=true", "output.space_time=true"}));
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(exit.out, AllOf(HasSubstr("measured error"), HasSubstr("repeat")));
  EXPECT_EQ(exit.err, "");
  EXPECT_THAT(read("out/report.html"), AllOf(HasSubstr("Measured L2 error"), HasSubstr("Where the error")));
  const nlohmann::json summary = json("out/summary.json");
  EXPECT_NEAR(summary["error_estimate"].get<double>() / summary["error_l2"].get<double>(), 1, 0.5);

  const std::string aim = "tolerance=" + summary["verify"]["aim"].dump();
  ASSERT_EQ(coppice(misled("plain", {aim, "output.space_time=true"})).status, 0);
  expect_same_solution("out", "plain");
  EXPECT_FALSE(json("plain/summary.json").contains("error_estimate"));
  EXPECT_GT(summary["element_solves"], json("plain/summary.json")["element_solves"]);
}

TEST_F(Verifying, GoesOnAfterCtrlCInARepeatAndInItsMeasurement) {
  const Words changes{"verify=true", "time.end=200", "output.checkpoint_steps=50"};
  ASSERT_EQ(coppice(misled("whole", changes)).status, 0);
  const Words run = misled("broken", changes);
  ASSERT_EQ(interrupt(run, SIGINT, [&] { return saved_job("broken").repeat.repeats > 0; }).status, 130);
  ASSERT_EQ(interrupt(resumed(run), SIGINT, [&] { return !saved_job("broken").finer.empty(); }).status, 130);
  EXPECT_EQ(json("broken/summary.json")["status"], "interrupted");
  EXPECT_FALSE(json("broken/summary.json").contains("error_estimate"));
  ASSERT_EQ(coppice(resumed(run)).status, 0);
  expect_same_solution("broken", "whole");
  for (const char* key : {"error_estimate", "element_solves"})
    EXPECT_EQ(json("broken/summary.json")[key], json("whole/summary.json")[key]) << key;
}

TEST_F(Verifying, AFinishedRunCanBeVerifiedAndKeepsItsAimToALaterEnd) {
  ASSERT_EQ(coppice(misled("out", {})).status, 0);
  ASSERT_EQ(coppice(resumed(misled("out", {"verify=true"}))).status, 0);
  const double aim = json("out/summary.json")["verify"]["aim"];
  EXPECT_LT(aim, 1e-7);
  ASSERT_EQ(coppice(resumed(misled("out", {"verify=true", "time.end=120"}))).status, 0);
  EXPECT_LE(json("out/summary.json")["verify"]["aim"], aim);
  EXPECT_LE(json("out/summary.json")["error_l2"], 1.5e-7);
}

TEST_F(Verifying, GivesTheMeanErrorAtAShockAndColumnsInAStudy) {
  const Exit exit = coppice({"run", case_file("traffic"), "--set", "verify=true", "--output", "run"});
  EXPECT_THAT(exit.out, HasSubstr("mean error"));
  EXPECT_THAT(exit.err, HasSubstr("The discontinuity is the cause"));

  write("study.yaml", "case: " + case_file("traffic") + "\nvary: {verify: [false, true]}");
  ASSERT_EQ(coppice({"study", "study.yaml", "--output", "out"}).status, 0);
  Table rows = table("out/table.csv");
  EXPECT_THAT(rows["verify_repeats"], testing::ElementsAre("", "0"));
  for (const char* key : {"error_estimate", "mean_error_estimate"})
    EXPECT_EQ(std::stod(rows[key][1]), json("run/summary.json")[key]) << key;
}

// The data are not finite at a node of the finer base alone: the centre of one of its 17 elements.
TEST_F(Verifying, ARunStandsIfItsFinerSolutionFails) {
  write("case.yaml", R"(
problem:
  equation: convection_diffusion
  domain: [0, 17]
  boundary: periodic
  initial: sqrt(sign(abs(x - 4.5) - 1e-9))
time: {end: 1}
levels: {elements: 10, degree: 4}
tolerance: 1e-3
verify: true)");
  const Exit exit = coppice({"run", "case.yaml", "--output", "out"});
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.err, HasSubstr("The error is not measured"));
  EXPECT_FALSE(json("out/summary.json").contains("error_estimate"));
}

}  // namespace
}  // namespace coppice::test
