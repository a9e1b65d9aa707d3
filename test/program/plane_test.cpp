// The program in two dimensions.
#include <gmock/gmock.h>

#include <cmath>
#include <csignal>

#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Rectangle : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    write("spot.yaml", R"(
      problem:
        equation: convection_diffusion
        velocity: [1, -0.5]
        viscosity: 0.01
        domain: [[-1, 1], [0, 1]]
        boundary: dirichlet
        exact: exp(-((x - t)^2 + (y - 0.6 + t / 2)^2) / (0.04 * (t + 0.1))) / (1 + 10 * t)
      time: {end: 0.1}
      tolerance: 1e-5
      output: {frames: 1})");
  }

  static double spot(double x, double y, double t) {
    return std::exp(-(std::pow(x - t, 2) + std::pow(y - 0.6 + t / 2, 2)) / (0.04 * (t + 0.1))) / (1 + 10 * t);
  }

  [[nodiscard]] Exit run(const Words& changes, const std::string& output = "out") const {
    Words words{"run", "spot.yaml", "--output", output};
    for (const std::string& change : changes) words.insert(words.end(), {"--set", change});
    return coppice(words);
  }

  void expect_spot(const std::string& file, double within) const {
    Table rows = table(file);
    ASSERT_FALSE(rows["u"].empty()) << file;
    for (std::size_t k = 0; k < rows["u"].size(); ++k) {
      const double t = rows.contains("t") ? std::stod(rows["t"][k]) : 0.1;
      ASSERT_NEAR(std::strtod(rows["u"][k].c_str(), nullptr),
                  spot(std::stod(rows["x"][k]), std::stod(rows["y"][k]), t), within)
          << file << ", row " << k;
    }
  }
};

TEST_F(Rectangle, ItsFilesHoldTheSolution) {
  const Exit exit = run({"output.cells=100", "output.probes=[[0.05, 0.6], [0, 0.5]]", "output.times=[0.05]"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_LT(json("out/summary.json")["error_l2"], 3e-5);
  for (const char* file : {"out/solution.csv", "out/probes.csv", "out/profiles.csv"}) expect_spot(file, 1e-3);
  expect_spot("out/cells.csv", 1e-2);
  EXPECT_THAT(read("out/cells.csv"), testing::StartsWith("x,y,u\n-0.99,0.01,"));
  EXPECT_EQ(table("out/cells.csv")["y"].size(), 5000U);
  EXPECT_EQ(table("out/cells.csv")["y"][1], "0.01");

  Table elements = table("out/elements.csv");
  double area = 0;
  for (std::size_t k = 0; k < elements["state"].size(); ++k) {
    const auto of = [&](const char* column) { return std::stod(elements[column][k]); };
    if (elements["state"][k] == "leaf") area += (of("right") - of("left")) * (of("top") - of("bottom"));
  }
  EXPECT_NEAR(area, 2, 1e-12);
  EXPECT_THAT(read("out/report.html"), HasSubstr("data:image/png"));
  EXPECT_TRUE(exists("out/frames/solution_0001.vtu") && exists("out/view.py"));
}

TEST_F(Rectangle, VerifyMeasuresTheTrueError) {
  ASSERT_EQ(run({"verify=true", "tolerance=1e-3"}).status, 0);
  const auto summary = json("out/summary.json");
  EXPECT_NEAR(summary["error_estimate"].get<double>() / summary["error_l2"].get<double>(), 1, 0.5);
}

TEST_F(Rectangle, ARunStartsFromAnother) {
  ASSERT_EQ(run({"time.end=0.05"}, "first").status, 0);
  const Exit exit = run(
      {"problem.initial={from: first}", "problem.exact=null", "time.end=0.05", "problem.boundary=outflow"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  expect_spot("out/solution.csv", 1e-3);
}

TEST_F(Rectangle, ARunDoesNotStartFromADamagedOne) {
  ASSERT_EQ(run({"time.end=0.01", "tolerance=1e-2"}, "first").status, 0);
  const auto expect_refusal = [&](const char* complaint) {
    const Exit exit = run({"problem.initial={from: first}", "problem.exact=null"});
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, HasSubstr(complaint));
  };
  const std::string whole = read("first/solution.csv");
  std::filesystem::remove(folder / "first/solution.csv");
  const std::string checkpoint = read("first/checkpoint");
  for (const std::size_t kept : {std::size_t{0}, checkpoint.size() / 2, checkpoint.size() - 1}) {
    write("first/checkpoint", checkpoint.substr(0, kept));
    expect_refusal("checkpoint: is");
  }

  // Without a checkpoint, the run starts from the table.
  std::filesystem::remove(folder / "first/checkpoint");
  expect_refusal("has neither");
  const std::size_t middle = whole.find('\n', whole.size() / 2) + 1;
  for (const std::string& damaged :
       {std::string(), whole.substr(0, middle), whole.substr(0, whole.size() - 1),
        whole.substr(0, middle) + "0,0,nan\n" + whole.substr(middle)}) {
    write("first/solution.csv", damaged);
    expect_refusal("solution.csv: is damaged");
  }
}

TEST_F(Rectangle, AResumedRunHasTheSameBits) {
  for (const Words& given : {Words{"spot.yaml", "--set", "time.end=0.3", "--set", "levels.elements=6"},
                             Words{case_file("explosion"), "--set", "time.end=0.04", "--set",
                                   "tolerance=4e-2", "--set", "output.cells=20"}}) {
    const auto into = [&](const Words& more) {
      Words words{"run", "--set", "output.frames=8", "--output"};
      words.insert(words.end(), more.begin(), more.end());
      words.insert(words.end(), given.begin(), given.end());
      return words;
    };
    std::filesystem::remove_all(folder / "broken");
    ASSERT_EQ(coppice(into({"whole"})).status, 0);
    ASSERT_EQ(
        interrupt(into({"broken"}), SIGINT, [&] { return exists("broken/frames/solution_0002.vtu"); }).status,
        128 + SIGINT);
    ASSERT_EQ(coppice(into({"broken", "--resume"})).status, 0);
    for (const std::string file : {"solution.csv", "steps.csv", "elements.csv"})
      EXPECT_TRUE(read("broken/" + file) == read("whole/" + file)) << given[0] << ": " << file;
  }
}

TEST_F(Rectangle, ShowsExplicitStepsBetweenTheirEndsAndIsNotChangedByThat) {
  const Words explicit_steps{"method.sweeper=explicit", "tolerance=1e-7", "output.probes=[[0.05, 0.6]]"};
  ASSERT_EQ(run(explicit_steps, "plain").status, 0);
  const auto summary = json("plain/summary.json");
  EXPECT_GT(summary["level_steps"][0], 3 * summary["steps"].get<int>());
  EXPECT_EQ(table("plain/probes.csv")["t"].size(), summary["level_steps"][0].get<std::size_t>() + 1);
  expect_spot("plain/probes.csv", 1e-5);

  Words with_frames = explicit_steps;
  with_frames.emplace_back("output.frames=13");
  ASSERT_EQ(run(with_frames).status, 0);
  EXPECT_TRUE(read("out/solution.csv") == read("plain/solution.csv"));

  // Given steps do not end on the times of the profiles.
  ASSERT_EQ(
      run({"method.sweeper=explicit", "tolerance=null", "levels={elements: [12, 24], degree: 8, nodes: 3}",
           "time.steps=200", "output.times=[0.03333]"},
          "given")
          .status,
      0);
  expect_spot("given/profiles.csv", 1e-4);
}

TEST_F(Rectangle, OpensItsCheckpointOfFormat7) {
  std::filesystem::copy(source("test/data/format_7"), folder / "out");
  const Exit exit = coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.1"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_EQ(table("out/steps.csv")["step"].front(), "1");
  const auto summary = json("out/summary.json");
  EXPECT_EQ(summary["explicit_steps"], summary["steps"]);
  expect_spot("out/solution.csv", 3e-2);

  // This step is too long for explicit sweeps.
  ASSERT_EQ(
      coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time={end: 0.3, step: 0.04}"})
          .status,
      0);
  EXPECT_EQ(json("out/summary.json")["explicit_steps"], summary["steps"]);
  EXPECT_LT(json("out/summary.json")["error_l2"], 1e-2);
}

TEST_F(Rectangle, OpensItsCheckpointOfFormat5) {
  std::filesystem::copy(source("test/data/format_5_plane"), folder / "out");
  const Exit exit = coppice({"run", "out/case.yaml", "--output", "out", "--resume", "--set", "time.end=0.1"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_EQ(table("out/steps.csv")["step"].front(), "1");
  expect_spot("out/solution.csv", 3e-2);
}

TEST_F(Rectangle, AStudyGivesTheOrder) {
  write("study.yaml", R"(
    case: spot.yaml
    set: {tolerance: null, problem.exact: sin(2 * (x - t)) * exp(-0.04 * t), time.steps: 10,
          levels: {degree: 3, nodes: 3}}
    vary: {levels.elements: [8, 16]})");
  const Exit exit = coppice({"study", "study.yaml"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_NEAR(std::stod(table("output/study/table.csv")["order"][1]), 4, 0.4);
}

TEST_F(Rectangle, TakesPairsInXml) {
  write("case.xml", R"(<ParameterList><ParameterList name="problem">
    <Parameter name="equation" value="burgers"/><Parameter name="domain" value="{{0, 2}, {0, 3}}"/>
    <Parameter name="boundary" value="periodic"/><Parameter name="initial" value="1"/></ParameterList>
    <ParameterList name="time"><Parameter name="end" value="0.01"/></ParameterList>
    <Parameter name="tolerance" value="1e-2"/></ParameterList>)");
  const Exit exit = coppice({"run", "case.xml", "--output", "out"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_NEAR(json("out/summary.json")["totals_final"][0], 6, 1e-12);
}

TEST_F(Rectangle, RefusesByNameWhatOnlyALineHas) {
  for (const std::string change :
       {"method.sweeper=linearized", "method.lax_wendroff=matrix", "problem.area=1 + x^2",
        "problem.capacity=2", "problem.geometry=spherical", "output.space_time=true"}) {
    const Exit exit = run({change});
    EXPECT_EQ(exit.status, 2) << change;
    EXPECT_THAT(exit.err, testing::AllOf(HasSubstr(change.substr(0, change.find('='))),
                                         HasSubstr("only in one dimension")));
  }
}

TEST_F(Rectangle, NamesTheKeyOfBadInput) {
  for (const auto& [change, key] : std::vector<std::pair<std::string, std::string>>{
           {"problem.velocity=2", "problem.velocity"},
           {"problem.domain=[[0, 1], [1, 0]]", "problem.domain"},
           {"problem.domain=[0, 1]", "problem.velocity"},
           {"problem.boundary={left: wall, right: wall}", "problem.boundary"},
           {"problem.boundary={left: wall, right: wall, bottom: periodic, top: wall}", "problem.boundary"},
           {"output.probes=[[0, 2]]", "output.probes"},
           {"levels.elements=40000", "levels.elements"}}) {
    const Exit exit = run({change});
    EXPECT_EQ(exit.status, 2) << change;
    EXPECT_THAT(exit.err, HasSubstr(key)) << change;
  }
}

}  // namespace
}  // namespace coppice::test
