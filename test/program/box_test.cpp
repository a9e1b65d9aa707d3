// The program on boxes in three dimensions.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Cuboid : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    write("spot.yaml", R"(
      problem:
        equation: convection_diffusion
        velocity: [1, -0.5, 0.5]
        viscosity: 0.01
        domain: [[-1, 1], [0, 1], [2, 3]]
        exact: exp(-((x - t)^2 + (y - 0.6 + t / 2)^2 + (z - 2.4 - t / 2)^2) / (0.04 * (t + 0.5))) / (1 + 2 * t)^1.5
        boundary: dirichlet
      time: {end: 0.1}
      tolerance: 1e-3
      levels: {elements: 4, degree: 4}
      output: {frames: 0})");
  }

  [[nodiscard]] Exit run(const Words& changes, const std::string& output = "out",
                         const Words& launcher = {}) const {
    Words words{"run", "spot.yaml", "--output", output};
    for (const std::string& change : changes) {
      if (!change.starts_with('-')) words.emplace_back("--set");
      words.push_back(change);
    }
    return coppice(words, launcher);
  }

  void expect_spot(const std::string& file, double accuracy, double t = 0.1) const {
    Table rows = table(file);
    ASSERT_FALSE(rows["u"].empty()) << file;
    for (std::size_t k = 0; k < rows["u"].size(); ++k) {
      const auto at = [&](const char* name) { return std::strtod(rows[name][k].c_str(), nullptr); };
      if (rows.contains("t")) t = at("t");
      const double square =
          std::pow(at("x") - t, 2) + std::pow(at("y") - 0.6 + t / 2, 2) + std::pow(at("z") - 2.4 - t / 2, 2);
      ASSERT_NEAR(at("u"), std::exp(-square / (0.04 * (t + 0.5))) / std::pow(1 + 2 * t, 1.5), accuracy)
          << file << ", row " << k;
    }
  }
};

TEST_F(Cuboid, WritesTablesWithZAndSlicesThroughItsSpot) {
  const Exit exit = run({"output={cells: 40, times: [0.05], probes: [[0, 0.5, 2.5]]}"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(read("out/solution.csv"), testing::StartsWith("x,y,z,u\n"));
  EXPECT_THAT(read("out/elements.csv"), testing::StartsWith("level,left,right,bottom,top,back,front,state,"));
  for (const char* file : {"out/solution.csv", "out/profiles.csv", "out/probes.csv", "out/cells.csv"})
    expect_spot(file, 5e-2);
  EXPECT_EQ(table("out/cells.csv")["z"].size(), 40U * 20 * 20);
  EXPECT_TRUE(exists("out/frames/solution_0010.vtu") && !exists("out/frames/solution_0011.vtu"));
  for (const char* slice : {"u on z = 2.4", "u on y = 0.5", "u on x = 0.1"})
    EXPECT_THAT(read("out/report.html"), HasSubstr(slice));
}

TEST_F(Cuboid, MeasuresItsError) {
  ASSERT_EQ(run({"verify=true"}).status, 0);
  const auto summary = json("out/summary.json");
  EXPECT_NEAR(summary["error_estimate"].get<double>() / summary["error_l2"].get<double>(), 1, 0.2);
  EXPECT_LT(summary["error_l2"], 1e-3);
}

TEST_F(Cuboid, ResumesWithTheSameBits) {
  const Words given{"tolerance=null", "levels={elements: [4, 8], degree: 4, nodes: 2}",
                    "adaptivity.refine=1e-3"};
  const auto until = [&](const char* end, Words words) {
    words.insert(words.end(), given.begin(), given.end());
    words.push_back(fmt::format("time={{end: {}, step: 0.0078125}}", end));
    return words;
  };
  ASSERT_EQ(run(until("0.0625", {}), "whole").status, 0);
  ASSERT_EQ(run(until("0.03125", {})).status, 0);
  ASSERT_EQ(run(until("0.0625", {"--resume"})).status, 0);
  EXPECT_TRUE(read("out/solution.csv") == read("whole/solution.csv"));
}

TEST_F(Cuboid, OpensItsCheckpointOfFormat8) {
  std::filesystem::copy(source("test/data/format_8"), folder / "old",
                        std::filesystem::copy_options::recursive);
  const Exit started = run({"problem.initial={from: old}", "problem.exact=null", "time.end=1e-9"});
  ASSERT_EQ(started.status, 0) << started.err;
  expect_spot("out/solution.csv", 0.2, 0.05);
  const Exit resumed =
      coppice({"run", "old/case.yaml", "--output", "old", "--resume", "--set", "time.end=0.1"});
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_EQ(table("old/steps.csv")["step"].front(), "1");
  EXPECT_LT(json("old/summary.json")["error_l2"], 2e-2);
}

TEST_F(Cuboid, ALargeRunForecastsItsOutputAndLeavesOutTheTableOfNodes) {
  const Words large{"levels={elements: 16, degree: 6, max: 1}", "time.end=1e-6"};
  const Exit check = coppice({"check", "spot.yaml", "--set", large[0], "--set", "output.frames=10"});
  EXPECT_THAT(check.err, HasSubstr("351232 nodes the run writes about 212 MB: 206 MB for 11 frames"));
  const Exit exit = run(large);
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(exit.err, HasSubstr("output.solution_table"));
  EXPECT_FALSE(exists("out/solution.csv"));
  ASSERT_EQ(run({"problem.initial={from: out}", "problem.exact=null", "time.end=1e-9"}, "next").status, 0);
  expect_spot("next/solution.csv", 5e-2, 0);
}

TEST_F(Cuboid, AToleranceBeyondTheMemoryGetsOneThatFits) {
  const Words within{"prlimit", "--as=400000000"};
  const Exit exit = run({"tolerance=1e-10", "time.end=1e-3"}, "out", within);
  ASSERT_EQ(exit.status, 0) << exit.err;
  const std::string offer = "A tolerance of about ";
  const std::size_t at = exit.err.find(offer);
  ASSERT_NE(at, std::string::npos) << exit.err;
  const double fitting = std::stod(exit.err.substr(at + offer.size()));
  const Exit again = run({fmt::format("tolerance={}", fitting), "time.end=1e-3"}, "out", within);
  EXPECT_THAT(again.err, testing::Not(HasSubstr("warning")));
  EXPECT_LT(json("out/summary.json")["error_l2"], 3 * fitting);
}

TEST_F(Cuboid, AFileTooLargeForTheDiskLeavesTheLastCheckpoint) {
  ASSERT_EQ(run({}).status, 0);
  const std::string before = read("out/checkpoint");
  const Exit exit = run({"--resume", "time.end=0.2"}, "out",
                        {"sh", "-c", R"(trap "" XFSZ; exec prlimit --fsize=50000 "$@")", "sh"});
  EXPECT_EQ(exit.status, 4);
  EXPECT_THAT(exit.err, HasSubstr("cannot write out/checkpoint"));
  EXPECT_TRUE(read("out/checkpoint") == before);
}

TEST_F(Cuboid, RefusesWhatDoesNotFitThreeDimensions) {
  for (const auto& [change, complaint] :
       {std::pair("problem.velocity=[1, 0]",
                  "a list of three in three dimensions, for x, y and z, as in [1, 0, 0]"),
        {"output.probes=[[0, 0.5]]", "[x, y, z]"},
        {"output.probes=[0.5]", "list of triples"},
        {"problem.domain=[[0, 1], [0, 1], [1, 0]]", "with the front above the back"},
        {"problem.domain=[[0, 1], [0, 1e-5], [0, 1]]", "differ more than 10,000 times"},
        {"problem.domain=[[0, 1], [0, 1], [0, 1], [0, 1]]", "two or three axes"},
        {"problem.boundary={left: wall, right: wall, bottom: wall, top: wall}",
         "problem.boundary.back: is missing"},
        {"problem.constants={z: 1}", "the third coordinate"},
        {"levels.elements=2000", "on the first level would fit"}}) {
    const Exit exit = run({change});
    EXPECT_EQ(exit.status, 2) << change;
    EXPECT_THAT(exit.err, HasSubstr(complaint));
  }
  EXPECT_THAT(
      coppice({"check", case_file("vortex"), "--set", "problem.boundary={left: wall, front: wall}"}).err,
      HasSubstr("is no side of a rectangle"));
}

TEST_F(Cuboid, IsVariedByAStudy) {
  write("study.yaml", "case: spot.yaml\nvary: {tolerance: [1e-2, 1e-4]}\npictures: true");
  const Exit exit = coppice({"study", "study.yaml", "--output", "out"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  Table rows = table("out/table.csv");
  EXPECT_LT(std::stod(rows["error"][1]), std::min(3e-4, std::stod(rows["error"][0])));
}

}  // namespace
}  // namespace coppice::test
