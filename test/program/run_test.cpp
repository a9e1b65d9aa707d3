#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <regex>

#include "support/program.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// The first group of every match.
std::vector<std::string> matches(const std::string& text, const std::string& pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

TEST_F(Program, WritesEveryFileOfTheInterface) {
  const Exit exit = coppice(
      {"run", case_file("burgers_front"), "--set", "output={frames: 3, cells: 10, space_time: true}"});
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(exit.out, HasSubstr("L2 error"));
  EXPECT_EQ(exit.err, "");
  const std::string out = "output/burgers_front/";
  for (const char* file : {"checkpoint", "view.py", "report.html", "space_time.pvd"})
    EXPECT_NE(read(out + file), "") << file;
  for (const std::string series : {"solution.pvd", "hierarchy.pvd"}) {
    EXPECT_THAT(matches(read(out + series), "timestep=\"(.*?)\""),
                testing::ElementsAre("0", "0.3333333333333333", "0.6666666666666666", "1"));
    for (const std::string& frame : matches(read(out + series), "file=\"(.*?)\""))
      EXPECT_THAT(read(out + frame), HasSubstr("</VTKFile>"));
  }

  const auto summary = json(out + "summary.json");
  EXPECT_EQ(summary["status"], "finished");
  EXPECT_EQ(summary["time"], 1);
  EXPECT_EQ(summary["steps"], 124);
  EXPECT_EQ(summary["rejected_steps"], 0);
  EXPECT_EQ(summary["mean_active"][0], 40);
  EXPECT_NEAR(summary["totals_initial"][0], 1, 1e-12);
  EXPECT_NEAR(summary["totals_final"][0], 3, 1e-12);
  EXPECT_EQ(table(out + "steps.csv")["size"].size(), 124);
  EXPECT_NEAR(std::stod(table(out + "cells.csv")["u"][7]), 1, 1e-8);

  Table solution = table(out + "solution.csv");
  for (std::size_t k = 0; k < solution["x"].size(); ++k) {
    ASSERT_NEAR(std::stod(solution["u"][k]), 1 - std::tanh((std::stod(solution["x"][k]) - 0.5) / 0.02), 1e-6);
  }
  EXPECT_THAT(
      read(out + "elements.csv"),
      testing::StartsWith("level,left,right,state,degree,nodes,estimate_space,estimate_time,error\n1,-1,"));
  Table elements = table(out + "elements.csv");
  double error = 0;
  for (std::size_t k = 0; k < elements["state"].size(); ++k) {
    if (elements["state"][k] == "leaf") error = std::hypot(error, std::stod(elements["error"][k]));
  }
  EXPECT_NEAR(error, summary["error_l2"], 1e-20);
}

TEST_F(Program, OutputDoesNotChangeLocalSteps) {
  const auto run = [&](const std::string& out, const std::string& output) {
    return coppice({"run", case_file("dam_break"), "--output", out, "--set", "output=null", "--set",
                    "output=" + output})
        .status;
  };
  ASSERT_EQ(run("watched", "{frames: 97, space_time: true, probes: [1]}"), 0);
  ASSERT_EQ(run("plain", "{frames: 0}"), 0);
  EXPECT_EQ(json("plain/summary.json")["coupling"], "local_steps");
  for (const std::string file : {"/solution.csv", "/steps.csv", "/elements.csv"})
    EXPECT_TRUE(read("watched" + file) == read("plain" + file)) << file;
  Table probes = table("watched/probes.csv");
  EXPECT_GT(probes["t"].size(), table("watched/steps.csv")["time"].size() + 20);
  EXPECT_EQ(std::ranges::adjacent_find(probes["t"], std::greater_equal(),
                                       [](const std::string& t) { return std::stod(t); }),
            probes["t"].end());
  EXPECT_TRUE(exists("watched/frames/solution_0097.vtu"));
}

TEST_F(Program, TheWrittenCaseRepeatsTheRunWhateverTheOutput) {
  ASSERT_EQ(
      coppice({"run", case_file("sod"), "--output", "first run", "--set", "output.space_time=true"}).status,
      0);
  ASSERT_EQ(coppice({"run", "first run/case.yaml", "--output", "second", "--set", "output=null", "--set",
                     "output.frames=0"})
                .status,
            0);
  EXPECT_EQ(read("second/solution.csv"), read("first run/solution.csv"));
  EXPECT_EQ(read("second/steps.csv"), read("first run/steps.csv"));
  EXPECT_FALSE(exists("second/solution.pvd"));
  EXPECT_GT(json("second/summary.json")["min_pressure"], 0);
  EXPECT_GT(json("second/summary.json")["min_density"], 0);
}

TEST_F(Program, BadInputEndsWithStatus2AndWritesNothing) {
  for (const std::string key : {"time.stpes=3", "levels.degree=high", "problem.exact.u=tanh(x"}) {
    const Exit exit = coppice({"run", case_file("burgers_front"), "--set", key});
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, AllOf(HasSubstr("burgers_front.yaml"), HasSubstr(key.substr(0, key.find('=')))));
  }
  for (const Words& words : {Words{},
                             {"run"},
                             {"rnu"},
                             {"run", "missing.yaml"},
                             {"run", case_file("sod"), "--ouput", "x"},
                             {"run", case_file("sod"), "--resume"}}) {
    EXPECT_EQ(coppice(words).status, 2);
  }
  EXPECT_FALSE(exists("output"));
}

TEST_F(Program, ABlowUpEndsWithStatus3AndTheLastGoodState) {
  const Exit exit = coppice({"run", case_file("burgers_front"), "--output", "out", "--set",
                             "method.sweeper=imex_euler", "--set", "time.steps=20"});
  EXPECT_EQ(exit.status, 3);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("x = "), HasSubstr("t = "), HasSubstr("Try")));
  EXPECT_EQ(json("out/summary.json")["status"], "failed");
  const Table solution = table("out/solution.csv");
  for (const std::string& u : solution.at("u")) ASSERT_TRUE(std::isfinite(std::stod(u)));
}

TEST_F(Program, AFailedWriteEndsWithStatus4AndLeavesWholeFiles) {
  write("file", "mine");
  EXPECT_EQ(coppice({"run", case_file("sod"), "--output", "file/below"}).status, 4);

  // A limit on the size of a file acts as a full disk.
  const Exit exit = coppice({"run", case_file("sod"), "--output", "out", "--set", "output.cells=1e5"},
                            {"prlimit", "--fsize=1000000"});
  EXPECT_EQ(exit.status, 4);
  EXPECT_THAT(exit.err, HasSubstr("cells.csv"));
  for (const auto& [name, bytes] : files("out")) EXPECT_THAT(name, Not(HasSubstr("cells")));
  EXPECT_THAT(read("out/solution.pvd"), HasSubstr("</VTKFile>"));
  EXPECT_EQ(coppice({"run", case_file("sod"), "--output", "out", "--resume"}).status, 0);

  // At every limit, whichever frame it cuts short and wherever in the file.
  for (int limit = 9000; limit < 45000; limit += 3001) {
    const Exit cut = coppice({"run", case_file("sod"), "--output", "cut"},
                             {"prlimit", "--fsize=" + std::to_string(limit)});
    EXPECT_EQ(cut.status, 4);
    EXPECT_THAT(cut.err, testing::StartsWith("coppice: cannot write"));
    for (const auto& [name, bytes] : files("cut")) {
      EXPECT_TRUE(!name.ends_with(".vtu") || bytes.ends_with("</VTKFile>\n")) << name;
    }
  }
}

TEST_F(Program, ANewRunReplacesOnlyTheFilesOfAnEarlierOne) {
  write("out/notes.txt", "mine");
  write("out/frames/mine.vtu", "mine");
  ASSERT_EQ(
      coppice({"run", case_file("front"), "--output", "out", "--set", "output={cells: 4, space_time: true}"})
          .status,
      0);
  for (const char* out : {"out", "fresh"})
    ASSERT_EQ(coppice({"run", case_file("front"), "--output", out, "--set", "output.frames=2"}).status, 0);
  auto left = files("out");
  for (const auto& entry : files("fresh")) EXPECT_EQ(left.erase(entry.first), 1);
  EXPECT_EQ(left, (decltype(left){{"notes.txt", "mine"}, {"frames/mine.vtu", "mine"}}));

  write("thesis/report.html", "mine");
  EXPECT_EQ(coppice({"run", case_file("front"), "--output", "thesis"}).status, 4);
  EXPECT_EQ(files("thesis"), (decltype(left){{"report.html", "mine"}}));
}

TEST_F(Program, TextFromACaseStaysText) {
  const std::string name = "<b onload=\"x\">&'\n\\";
  write(name + ".yaml", read(case_file("sod")));
  ASSERT_EQ(coppice({"run", name + ".yaml", "--set", "time={end: 0.004, steps: 10}"}).status, 0);
  EXPECT_THAT(read("output/" + name + "/report.html"),
              AllOf(HasSubstr("&#60;b onload"), Not(HasSubstr("<b ")), Not(HasSubstr("x < 0.5"))));
  EXPECT_THAT(read("output/" + name + "/view.py"),
              AllOf(HasSubstr("\\x3cb\\x20onload"), Not(HasSubstr("\"x\">"))));
}

TEST_F(Program, ChecksCasesAndListsKeys) {
  const Exit check = coppice({"check", case_file("sod"), "--set", "problem.velocity=2"});
  EXPECT_EQ(check.status, 0);
  EXPECT_THAT(check.out, AllOf(HasSubstr("gamma: 1.4"), HasSubstr("coarsen: 1")));
  EXPECT_THAT(check.err, HasSubstr("problem.velocity: has no effect"));
  EXPECT_FALSE(exists("output"));
  EXPECT_THAT(coppice({"keys"}).out, HasSubstr("method.cycles  (default: 2"));
  EXPECT_THAT(coppice({"--help"}).out, HasSubstr("coppice study"));
  EXPECT_THAT(coppice({"--version"}).out, testing::StartsWith("coppice "));
}

}  // namespace
}  // namespace coppice::test
