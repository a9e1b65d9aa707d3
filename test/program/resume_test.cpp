#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

#include "io/text/text.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Resume : public Program {
 protected:
  static Words with(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  /// Breaks a run off twice, and compares it with an unbroken one.
  void expect_same_bits(const Words& run, int signal) {
    ASSERT_EQ(coppice(with(run, {"--output", "whole"})).status, 0);
    const Words broken = with(run, {"--output", "broken"});
    ASSERT_EQ(interrupt(broken, signal, [&] { return exists("broken/frames/solution_0005.vtu"); }).status,
              128 + signal);
    EXPECT_THAT(read("broken/solution.pvd"), HasSubstr("</VTKFile>"));
    const Words again = with(broken, {"--resume"});
    ASSERT_EQ(interrupt(again, signal, [&] { return exists("broken/frames/solution_0025.vtu"); }).status,
              128 + signal);
    ASSERT_EQ(coppice(again).status, 0);

    auto expected = files("whole");
    auto actual = files("broken");
    EXPECT_EQ(actual.size(), expected.size());
    for (const char* timed : {"summary.json", "report.html", "checkpoint", "view.py"}) expected.erase(timed);
    for (const auto& [name, bytes] : expected) EXPECT_TRUE(actual[name] == bytes) << name;
    for (const char* key :
         {"steps", "rejected_steps", "element_solves", "mean_active", "level_steps", "balance"}) {
      EXPECT_EQ(json("broken/summary.json")[key], json("whole/summary.json")[key]) << key;
    }
  }
};

TEST_F(Resume, AfterCtrlCWithATolerance) {
  expect_same_bits({"run", case_file("front"), "--set", "problem.viscosity=4e-4"}, SIGINT);
}

TEST_F(Resume, AfterAKillOfReactionsInLayersWithProbes) {
  expect_same_bits({"run", case_file("nagumo"), "--set", "problem.capacity=1 + (x > 0.31)", "--set",
                    "problem.geometry=cylindrical", "--set", "problem.positive=u", "--set",
                    "problem.exact=null", "--set", "problem.initial=(1 - tanh((x - 0.2) / 0.003)) / 2",
                    "--set", "output={checkpoint_steps: 7, times: [0.05, 0.3, 0.8], probes: [0.25, 0.4]}"},
                   SIGKILL);
}

TEST_F(Resume, AfterAKillAmongShocks) {
  expect_same_bits({"run", case_file("blast_waves"), "--set", "output.checkpoint_steps=170"}, SIGKILL);
}

TEST_F(Resume, AfterAKillAmongLocalStepsWithProbes) {
  expect_same_bits({"run", case_file("blast_waves"), "--set", "tolerance=1e-4", "--set", "levels=null",
                    "--set", "adaptivity=null", "--set", "time.steps=null", "--set",
                    "output={checkpoint_steps: 7, times: [0.01, 0.03], probes: [0.25, 0.7]}"},
                   SIGKILL);
}

TEST_F(Resume, AfterCtrlCInTheShockRegionOfAJumpThatEntersLater) {
  expect_same_bits({"run", source("test/data/tolerance/inflow_switch.yaml"), "--set", "tolerance=1e-5",
                    "--set", "problem.exact=sin(20 * (x - t)) + (t - x > 0.1)"},
                   SIGINT);
}

TEST_F(Resume, AfterCtrlCUnderASourceThatMovesAndSwitches) {
  expect_same_bits({"run", source("test/data/tolerance/narrow_source.yaml"), "--set", "tolerance=1e-8",
                    "--set", "problem.source=exp(-((x - 0.2 - t / 2) / 0.01)^2) * (mod(t, 0.3) < 0.2)"},
                   SIGINT);
}

TEST_F(Resume, GoesOnToALaterEnd) {
  const Words run{"run", case_file("burgers_front"), "--set", "time={end: 1, step: 1 / 128}"};
  ASSERT_EQ(coppice(with(run, {"--output", "whole"})).status, 0);
  ASSERT_EQ(coppice(with(run, {"--output", "parts", "--set", "time.end=0.5"})).status, 0);
  ASSERT_EQ(coppice(with(run, {"--output", "parts", "--resume"})).status, 0);
  EXPECT_EQ(read("parts/solution.csv"), read("whole/solution.csv"));
  EXPECT_EQ(read("parts/steps.csv"), read("whole/steps.csv"));
  EXPECT_THAT(read("parts/solution.pvd"), AllOf(HasSubstr("timestep=\"0.01\""), HasSubstr("timestep=\"1\"")));
}

TEST_F(Resume, RefusesADamagedOrForeignCheckpointAndKeepsTheFiles) {
  const Words run{"run", case_file("front"), "--output", "out"};
  ASSERT_EQ(coppice(run).status, 0);
  const std::string whole = read("out/checkpoint");
  const Exit foreign = coppice(with(run, {"--resume", "--set", "problem.viscosity=0.02"}));
  EXPECT_EQ(foreign.status, 2);
  EXPECT_THAT(foreign.err, HasSubstr("problem.viscosity"));

  std::string flipped = whole;
  flipped[whole.size() / 2] ^= 1;
  for (const std::string& bytes : {flipped, whole.substr(0, whole.size() - 1), std::string()}) {
    write("out/checkpoint", bytes);
    const auto before = files("out");
    const Exit exit = coppice(with(run, {"--resume"}));
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, HasSubstr("damaged"));
    EXPECT_TRUE(files("out") == before);
  }
}

TEST_F(Resume, FromACopyOfTheCheckpointSaysWhatOutputIsMissing) {
  const Words run{"run",   case_file("front"),
                  "--set", "tolerance=1e-4",
                  "--set", "output={frames: 4, probes: [0], times: [0.1, 0.7], space_time: true}"};
  ASSERT_EQ(coppice(with(run, {"--output", "out", "--set", "time.end=0.5"})).status, 0);
  write("copy/checkpoint", read("out/checkpoint"));
  const std::string steps = read("out/steps.csv");
  write("copy/steps.csv", steps.substr(0, steps.size() - 5));
  const std::size_t earlier_steps = table("out/steps.csv")["step"].size();

  const Exit exit = coppice(with(run, {"--output", "copy", "--resume"}));
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(
      exit.err,
      HasSubstr("t = 0.5 is missing from steps.csv, probes.csv, profiles.csv, the frames, space_time.pvd"));
  EXPECT_EQ(table("copy/steps.csv")["step"].size() + 1, json("copy/summary.json")["steps"]);
  EXPECT_EQ(table("copy/steps.csv")["step"][earlier_steps - 1], std::to_string(earlier_steps + 1));
  for (const char* list : {"copy/solution.pvd", "copy/hierarchy.pvd", "copy/space_time.pvd"}) {
    int listed = 0;
    for (const std::string& word : split(read(list), '"')) {
      if (!word.starts_with("frames/")) continue;
      EXPECT_TRUE(exists("copy/" + word)) << word;
      ++listed;
    }
    EXPECT_GT(listed, 0) << list;
  }
  EXPECT_EQ(coppice(with(run, {"--output", "out", "--resume"})).err, "");
}

TEST_F(Resume, KeepsTheFramesAndTheWholeRowsThatAreLeft) {
  const Words run{"run", case_file("front"), "--output", "out", "--set", "output={frames: 2, probes: [0]}"};
  ASSERT_EQ(coppice(with(run, {"--set", "time.end=0.5"})).status, 0);
  std::filesystem::remove(folder / "out/frames/hierarchy_0001.vtu");
  write("out/probes.csv", join(split(read("out/probes.csv"), '\n'), "\r\n"));
  EXPECT_THAT(coppice(with(run, {"--resume"})).err, HasSubstr("is missing from probes.csv, the frames,"));
  EXPECT_THAT(read("out/solution.pvd"), HasSubstr("solution_0001.vtu"));
  EXPECT_THAT(read("out/hierarchy.pvd"), testing::Not(HasSubstr("hierarchy_0001.vtu")));
  EXPECT_EQ(table("out/probes.csv")["t"].back(), "1");  // which also checks that each row is whole
}

/// Every released format keeps a folder in test/data.
TEST_F(Resume, OpensACheckpointOfFormat1) {
  std::filesystem::copy(source("test/data/format_1"), folder / "out");
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.2"}).status,
            0);
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-4);
  EXPECT_NEAR(json("out/summary.json")["totals_initial"][0], 1, 1e-6);
  EXPECT_EQ(table("out/steps.csv")["step"].front(), "1");
}

// The run's case.yaml spells out defaults that the user's own file leaves to the tolerance.
TEST_F(Resume, ARunOfFormat1KeepsItsVCycle) {
  std::filesystem::copy(source("test/data/format_1"), folder / "out");
  const Words run{
      "run", source("test/data/format_1/case.yaml"), "--output", "out", "--resume", "--set", "method=null"};
  EXPECT_EQ(coppice(with(run, {"--set", "method.coupling=leaves"})).status, 2);
  for (const char* end : {"time.end=0.1", "time.end=0.2"})
    ASSERT_EQ(coppice(with(run, {"--set", end})).status, 0);
  EXPECT_EQ(json("out/summary.json")["coupling"], "cycles");
  EXPECT_EQ(json("out/summary.json")["linearized_steps"], 0);
  EXPECT_THAT(read("out/case.yaml"), HasSubstr("coupling: cycles"));
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-4);
}

TEST_F(Resume, OpensACheckpointOfFormat2) {
  std::filesystem::copy(source("test/data/format_2"), folder / "out");
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.2"}).status,
            0);
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-4);
  EXPECT_EQ(json("out/summary.json")["linearized_steps"], json("out/summary.json")["steps"]);
  EXPECT_EQ(table("out/steps.csv")["step"].front(), "1");
}

TEST_F(Resume, OpensACheckpointOfFormat3) {
  std::filesystem::copy(source("test/data/format_3"), folder / "out");
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.2"}).status,
            0);
  EXPECT_LT(json("out/summary.json")["error_l2"], 1.5e-4);
  EXPECT_LT(json("out/summary.json")["error_estimate"], 1e-4);
  EXPECT_EQ(table("out/steps.csv")["step"].front(), "1");

  std::filesystem::copy(source("test/data/format_3_shock"), folder / "shock");
  const Exit exit =
      coppice({"run", "shock/case.yaml", "--output", "shock", "--resume", "--set", "time.end=0.4"});
  EXPECT_THAT(exit.err, HasSubstr("discontinuity"));
  EXPECT_NEAR(json("shock/summary.json")["totals_final"][0], 0.5, 1e-9);
  EXPECT_LT(json("shock/summary.json")["error_l2"], 0.06);
}

TEST_F(Resume, OpensACheckpointOfFormat4) {
  std::filesystem::copy(source("test/data/format_4"), folder / "out");
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.2"}).status,
            0);
  EXPECT_LT(json("out/summary.json")["errors_l2"]["b"], 1e-4);
  EXPECT_THAT(read("out/probes.csv"),
              testing::StartsWith(read_file(source("test/data/format_4/probes.csv"), 100000)));
  EXPECT_EQ(table("out/profiles.csv")["t"].front(), "0.05");
  EXPECT_EQ(table("out/profiles.csv")["t"].back(), "0.15");
}

TEST_F(Resume, OpensCheckpointsAtShocksOfTheFormats4To6) {
  for (const std::string sample : {"format_4_shock", "format_5", "format_6"}) {
    std::filesystem::copy(source("test/data/" + sample), folder / sample);
    const Exit exit =
        coppice({"run", sample + "/case.yaml", "--output", sample, "--resume", "--set", "time.end=0.4"});
    ASSERT_EQ(exit.status, 0) << exit.err;
    const auto summary = json(sample + "/summary.json");
    EXPECT_EQ(summary["coupling"], "local_steps");
    EXPECT_EQ(summary["level_steps"][0], summary["steps"]);
    EXPECT_NEAR(summary["totals_final"][0], 0.5, 1e-9);
    EXPECT_LT(summary["error_l2"], 0.03);
    EXPECT_EQ(table(sample + "/steps.csv")["step"].front(), "1");
  }
}

}  // namespace
}  // namespace coppice::test
