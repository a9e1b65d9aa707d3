#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <numbers>

#include "support/program.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Data : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    write("heat.yaml", R"(
      problem: {equation: convection_diffusion, velocity: 0, viscosity: 0.1, domain: [0, 1], boundary: periodic, source: -u,
                exact: exp(-(1 + 0.4 * pi^2) * t) * sin(2 * pi * x) + exp(-t)}
      time: {end: 1}
      tolerance: 1e-8
      output: {frames: 0})");
  }

  /// Against the exact solution of that case.
  double max_error(const std::string& file) {
    Table rows = table(file);
    double worst = 0;
    for (std::size_t k = 0; k < rows["t"].size(); ++k) {
      const double t = std::stod(rows["t"][k]);
      const double wave = std::exp(-0.4 * std::pow(std::numbers::pi, 2) * t) *
                          std::sin(2 * std::numbers::pi * std::stod(rows["x"][k]));
      worst = std::max(worst, std::abs(std::stod(rows["u"][k]) - std::exp(-t) * (wave + 1)));
    }
    return worst;
  }
};

TEST_F(Data, ProfilesAndProbesHoldTheSolutionAtTheirTimesAndPlaces) {
  for (const char* steps : {"time.steps=null", "time.steps=70"}) {
    ASSERT_EQ(coppice({"run", "heat.yaml", "--output", "out", "--set", steps, "--set",
                       "output.times=[0.333, 0, 1]", "--set", "output.probes=[0.5, 0.123, 1]"})
                  .status,
              0);
    EXPECT_THAT(read("out/profiles.csv"), testing::StartsWith("t,x,u\n0,0,"));
    Words times = table("out/profiles.csv")["t"];
    times.erase(std::unique(times.begin(), times.end()), times.end());
    EXPECT_THAT(times, testing::ElementsAre("0", "0.333", "1"));
    EXPECT_LT(max_error("out/profiles.csv"), 5e-8);
    EXPECT_LT(max_error("out/probes.csv"), 5e-8);
    EXPECT_GE(table("out/probes.csv")["t"].size(),
              3 * (json("out/summary.json")["steps"].get<std::size_t>() + 1));
    EXPECT_EQ(std::ranges::count(table("out/probes.csv")["t"], "0.333"), 3);
  }
  ASSERT_EQ(coppice({"run", "heat.yaml", "--output", "out"}).status, 0);
  EXPECT_FALSE(exists("out/probes.csv"));
  write("out/probes.csv", "mine");
  ASSERT_EQ(coppice({"run", "heat.yaml", "--output", "out"}).status, 0);
  EXPECT_EQ(read("out/probes.csv"), "mine");
}

/// The inflow is a ramp up to t = 1, and then held.
TEST_F(Data, ATableDrivesABoundaryAndBelongsToTheRun) {
  std::filesystem::create_directory(folder / "river");
  write("river/gauge.csv", "Pegel\nZeit;Wert\n0;0\n0,5;1\n\n1;2\n");
  write("river/case.yaml", R"x(
    problem: {equation: convection_diffusion, domain: [0, 1], tables: {inflow: gauge.csv}, exact: "clamp", initial: 0,
              boundary: {left: {type: dirichlet, u: inflow(t)}, right: outflow},
              definitions: {clamp: "2 * max(min(t - x, 1), 0)"}}
    time: {end: 1.5}
    tolerance: 1e-4
    output: {frames: 0})x");
  ASSERT_EQ(coppice({"run", "river/case.yaml", "--output", "out"}).status, 0);
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-4);
  ASSERT_EQ(coppice({"run", "out/case.yaml", "--output", "again"}).status, 0);
  EXPECT_EQ(read("again/solution.csv"), read("out/solution.csv"));

  const Words resume{"run", "river/case.yaml", "--output", "out", "--resume", "--set", "time.end=1.6"};
  write("river/gauge.csv", "0,0\n0.5,1\n1,2\n");
  EXPECT_EQ(coppice(resume).status, 0);
  write("river/gauge.csv", "0,0\n0.5,1\n1,3\n");
  EXPECT_THAT(coppice(resume).err, HasSubstr("problem.tables.inflow: was"));
  write("river/gauge.csv", "0,0\n0.5,one\n1,3\n");
  EXPECT_THAT(coppice(resume).err,
              testing::ContainsRegex("problem.tables.inflow: .*gauge.csv:2: is '0.5,one'"));
}

TEST_F(Data, ARunStartsFromTheEndOfAnotherOnAnyMesh) {
  ASSERT_EQ(coppice({"run", "heat.yaml", "--output", "first", "--set", "time.end=0.25"}).status, 0);
  const Words second{
      "run",   "heat.yaml",
      "--set", "problem.initial={from: first}",
      "--set", "time.end=0.01",
      "--set", "problem.exact=exp(-(1 + 0.4 * pi^2) * (t + 0.25)) * sin(2 * pi * x) + exp(-t - 0.25)"};
  const auto run = [&](Words more) {
    more.insert(more.begin(), second.begin(), second.end());
    return coppice(more);
  };
  for (const char* levels : {"levels=null", "levels={elements: 37, degree: 5}"}) {
    ASSERT_EQ(run({"--output", "second", "--set", levels}).status, 0);
    EXPECT_LT(json("second/summary.json")["error_l2"], 3e-8);
    EXPECT_NEAR(json("second/summary.json")["totals_initial"][0],
                json("first/summary.json")["totals_final"][0], 1e-14);
  }
  EXPECT_THAT(run({"--output", "first"}).err, HasSubstr("is the folder that this run would replace"));
  EXPECT_THAT(run({"--set", "problem.domain=[0, 2]"}).err, HasSubstr("does not cover problem.domain"));
  EXPECT_THAT(coppice({"run", case_file("sod"), "--set",
                       fmt::format("problem.initial={{from: {}}}", (folder / "first").string())})
                  .err,
              HasSubstr("has no 'density'"));
}

TEST_F(Data, AShockGoesOnFromAnEarlierRun) {
  const auto run = [&](const std::string& output, const std::string& end, const std::string& change) {
    return coppice({"run", case_file("dam_break"), "--output", output, "--set",
                    "output={frames: 0, cells: 100}", "--set", "time.end=" + end, "--set", change})
        .status;
  };
  ASSERT_EQ(run("whole", "1", "verify=false"), 0);
  ASSERT_EQ(run("first", "0.5", "verify=false"), 0);
  ASSERT_EQ(run("second", "0.5", fmt::format("problem.initial={{from: {}}}", (folder / "first").string())),
            0);
  EXPECT_LT(json("second/summary.json")["steps"], json("whole/summary.json")["steps"]);
  const Words whole = table("whole/cells.csv")["depth"];
  const Words parts = table("second/cells.csv")["depth"];
  for (std::size_t k = 0; k < whole.size(); ++k) EXPECT_NEAR(std::stod(parts[k]), std::stod(whole[k]), 0.01);
}

TEST_F(Data, AStudyVariesTheToleranceOfASystem) {
  write("study.yaml",
        fmt::format("case: {}\nvary: {{tolerance: [1e-4, 1e-7]}}", case_file("stiff_exchange")));
  ASSERT_EQ(coppice({"study", "study.yaml", "--output", "out"}).status, 0);
  const Words ratios = table("out/table.csv")["error_per_tolerance"];
  ASSERT_EQ(ratios.size(), 2U);
  for (const std::string& ratio : ratios) EXPECT_LT(std::stod(ratio), 3);
}

}  // namespace

}  // namespace coppice::test
