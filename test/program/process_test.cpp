// The program among other processes: limits, locks, signals and streams.

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

#include "support/program.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Process : public Program {
 protected:
  /// 200,000 elements take 1.3 GB.
  void write_large_case() const {
    write("large.yaml", R"(
      problem: {equation: burgers, viscosity: 0.01, domain: [0, 1], boundary: periodic, initial: sin(2 * pi * x)}
      time: {end: 1e-7, steps: 1}
      levels: {elements: 200000, degree: 8, nodes: 4}
      output: {frames: 0})");
  }
  static Words within_megabytes(int limit) { return {"prlimit", "--as=" + std::to_string(limit) + "000000"}; }

  /// Takes many minutes.
  static Words long_run() {
    return {"run", case_file("burgers_front"), "--output", "out", "--set", "time.steps=1e7"};
  }
  [[nodiscard]] std::function<bool()> has_begun() const {
    return [this] { return exists("out/checkpoint"); };
  }
};

TEST_F(Process, RunningOutOfMemoryEndsWithStatus3) {
  write_large_case();
  for (const int limit : {150, 200, 240, 270, 290, 310, 800}) {
    const Exit exit = coppice({"run", "large.yaml", "--output", "out", "--set", "output.frames=1"},
                              within_megabytes(limit));
    EXPECT_EQ(exit.status, 3) << limit;
    EXPECT_THAT(exit.err, HasSubstr("out of memory")) << limit;
  }
  EXPECT_EQ(json("out/summary.json")["status"], "failed");
  EXPECT_TRUE(exists("out/checkpoint"));
}

TEST_F(Process, RunningOutOfMemoryIsARowOfAStudyThatIsTriedAgain) {
  write_large_case();
  write("study.yaml", "case: large.yaml\nvary: {levels.elements: [20, 100000, 40]}");
  ASSERT_EQ(coppice({"study", "study.yaml", "--output", "out"}, within_megabytes(400)).status, 0);
  EXPECT_THAT(table("out/table.csv")["status"], ElementsAre("finished", "failed", "finished"));
  EXPECT_THAT(table("out/table.csv")["message"][1], HasSubstr("out of memory"));
  ASSERT_EQ(coppice({"study", "study.yaml", "--output", "out"}).status, 0);
  EXPECT_THAT(table("out/table.csv")["status"], testing::Each("finished"));
}

TEST_F(Process, ASecondRunIntoAFolderStopsAndAKilledRunLeavesNoLock) {
  const Words second{"run", case_file("sod"), "--output", "out"};
  Words resumed = long_run();
  resumed.emplace_back("--resume");
  const Exit killed = interrupt(long_run(), SIGKILL, [&] {
    if (!has_begun()()) return false;
    for (const Words& words : {second, resumed}) {
      const Exit exit = coppice(words);
      EXPECT_EQ(exit.status, 4);
      EXPECT_THAT(exit.err, HasSubstr("in use by another run"));
    }
    EXPECT_THAT(read("out/case.yaml"), HasSubstr("burgers"));
    return true;
  });
  EXPECT_EQ(killed.signal, SIGKILL);
  EXPECT_EQ(coppice(second).status, 0);
}

TEST_F(Process, CtrlCIsPassedOnSoThatAShellLeavesItsLoop) {
  EXPECT_EQ(interrupt(long_run(), SIGINT, has_begun()).signal, SIGINT);
  EXPECT_EQ(json("out/summary.json")["status"], "interrupted");
}

TEST_F(Process, SigtermEndsWithStatus130) {
  EXPECT_EQ(interrupt(long_run(), SIGTERM, has_begun()).status, 130);
}

TEST_F(Process, AFullStandardOutputEndsWithStatus4) {
  for (const Words& words :
       {Words{"check", case_file("sod")}, {"keys"}, {"--help"}, {"run", case_file("front")}}) {
    const Exit exit = coppice(words, {"sh", "-c", R"(exec "$0" "$@" > /dev/full)"});
    EXPECT_EQ(exit.status, 4) << words[0];
    EXPECT_THAT(exit.err, HasSubstr("standard output"));
  }
}

TEST_F(Process, BadArgumentsAreNamed) {
  const std::string sod = case_file("sod");
  for (const auto& [words, message] : std::vector<std::pair<Words, std::string>>{
           {{"rnu"}, "Did you mean 'run'?"},
           {{"run"}, "'run' needs a case file."},
           {{"run", sod, "--ouput=x"}, "'--ouput' is not an option of 'run'. Did you mean '--output'?"},
           {{"check", sod, "--resume"}, "'--resume' is not an option of 'check'."},
           {{"run", sod, "--output"}, "--output needs a value."},
           {{"run", "--output=", sod}, "--output needs a value."},
           {{"run", sod, "--set", "--quiet"}, "--set needs a value."},
           {{"run", "--quiet=true", sod}, "--quiet takes no value."},
           {{"run", sod, "more"}, "'more' is one argument too many."}}) {
    const Exit exit = coppice(words);
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, HasSubstr(message));
  }
  EXPECT_THAT(
      coppice({"check", "--set=time.end=3", "--set", "levels.nodes=[2,4,5]", sod, "--set", "time.end=4"}).out,
      AllOf(HasSubstr("end: 4"), HasSubstr("nodes: [2, 4, 5]")));
}

}  // namespace
}  // namespace coppice::test
