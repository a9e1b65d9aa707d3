// How ranks start, and how they end when something is wrong.
#include "ranks/shared_run.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Launcher : public SharedRun {
 protected:
  static void expect_one_message(const Exit& exit, int status, const std::string& part) {
    EXPECT_EQ(exit.status, status) << exit.err;
    EXPECT_THAT(exit.err, HasSubstr(part));
    EXPECT_EQ(count_of("coppice:", exit.err), 1) << exit.err;
  }

  /// A launcher for two ranks, which each run a script. In it "$@" is the program with its arguments.
  static Words script_on_two_ranks(const std::string& script) {
    Words words = mpirun(2);
    words.insert(words.end(), {"sh", "-c", script, "sh"});
    return words;
  }

  [[nodiscard]] int ranks_of(const std::string& output) const {
    const auto summary = json(output + "/summary.json");
    return summary["ranks"];
  }
};

TEST_F(Launcher, ACaseOnALineRunsOnOneRank) {
  ASSERT_EQ(on(1, run_of(case_file("front"), "alone")).status, 0);
  expect_one_message(on(3, run_of(case_file("front"), "out")), 0, "runs on one of the 3 ranks");
  EXPECT_TRUE(read("out/solution.csv") == read("alone/solution.csv"));
  write("file", "");
  const Exit exit = on(2, run_of(case_file("front"), "file/out"));
  EXPECT_EQ(exit.status, 4);
  EXPECT_EQ(count_of("cannot write", exit.err), 1);
}

/// MPI cannot start with a part that does not exist.
TEST_F(Launcher, ARunThatIsAloneStartsNoMpi) {
  for (Words launcher :
       {Words{"env"}, Words{"env", "SLURM_JOB_ID=1", "SLURM_NTASKS=4", "SLURM_PROCID=0"},
        Words{"env", "SLURM_STEP_NUM_TASKS=1", "PMIX_RANK=0"},
        Words{"env", "COPPICE_MPI=off", "PMI_RANK=1", "PMI_SIZE=4"},
        // the shell of srun -n 4 --pty bash
        Words{"env", "SLURM_PTY_PORT=1", "SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0", "PMIX_RANK=0"}}) {
    launcher.emplace_back("OMPI_MCA_pml=none_such");
    const Exit exit = coppice(run_of("speck", "out"), launcher);
    EXPECT_EQ(exit.status, 0) << exit.err;
  }
}

TEST_F(Launcher, ACaseOnALineStartsNoMpi) {
  const Exit exit =
      coppice(run_of(case_file("front"), "out"), script_on_two_ranks(R"(OMPI_MCA_pml=none_such "$@")"));
  expect_one_message(exit, 0, "runs on one of the 2 ranks");
  EXPECT_EQ(count_of("finished", exit.out), 1);
}

TEST_F(Launcher, AScriptMayRunSeveralCasesOnALine) {
  const Exit exit = coppice(run_of(case_file("front"), "shared"), script_on_two_ranks(R"(set -e
      "$@" --set time.end=0.5; test -f shared/solution.csv
      "$@" --resume
      "$@" --output own_$OMPI_COMM_WORLD_RANK --set tolerance=1e-$((3 + OMPI_COMM_WORLD_RANK)))"));
  ASSERT_EQ(exit.status, 0) << exit.err;
  EXPECT_EQ(count_of("finished", exit.out), 4);
  EXPECT_EQ(json("shared/summary.json")["time"], 1);
  EXPECT_GT(json("own_0/summary.json")["error_l2"], json("own_1/summary.json")["error_l2"]);
}

TEST_F(Launcher, RanksThatWaitForACaseOnALineEndWithItsStatus) {
  const Exit exit = coppice(run_of(case_file("front"), "out", {"problem.viscosity=-1"}),
                            script_on_two_ranks(R"("$@"; echo status $?)"));
  EXPECT_EQ(
      count_of("problem.viscosity", exit.err),
      count_of("problem.viscosity", on(1, run_of(case_file("front"), "out", {"problem.viscosity=-1"})).err));
  EXPECT_EQ(count_of("status 2", exit.out), 2);
}

TEST_F(Launcher, TwoCasesOnALineMayNotShareAFolder) {
  const Exit exit = coppice(run_of(case_file("front"), "out"),
                            script_on_two_ranks(R"("$@" --set time.end=0.$((PMIX_RANK + 1)))"));
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, HasSubstr("whose cases or options differ"));
}

TEST_F(Launcher, TheSecondRunOfAScriptSaysWhyItIsNotShared) {
  const Exit exit = coppice(run_of("speck", "first"), script_on_two_ranks(R"("$@" && "$@" --output second)"));
  expect_one_message(exit, 0, "an earlier command of this script has used MPI");
  EXPECT_EQ(ranks_of("first"), 2);
  EXPECT_EQ(ranks_of("second"), 1);
}

TEST_F(Launcher, ARunThatAnotherMpiProgramStartsIsAlone) {
  Words launcher = mpirun(2);
  launcher.insert(launcher.end(),
                  {COPPICE_MPI_PARENT, "sh", "-c", R"("$@" --output own_$OMPI_COMM_WORLD_RANK; exit)", "sh"});
  const Exit exit = coppice(run_of("speck", "out"), launcher);
  EXPECT_EQ(exit.status, 0);
  EXPECT_EQ(count_of("coppice:", exit.err), 0) << exit.err;
  for (const char* output : {"own_0", "own_1"}) EXPECT_EQ(ranks_of(output), 1);
}

TEST_F(Launcher, MpirunInTheShellOfSrunSharesItsRun) {
  Words launcher = mpirun(2);
  launcher.insert(launcher.begin(), {"env", "SLURM_PTY_PORT=1", "SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0"});
  ASSERT_EQ(coppice(run_of("speck", "out"), launcher).status, 0);
  EXPECT_EQ(ranks_of("out"), 2);
}

/// Under Slurm's PMI-1 or Cray's PALS, no variable of an MPI names the rank. Only MPI can tell whether it
/// connects such tasks, and here it is made to fail in a way of its own.
TEST_F(Launcher, MpiIsAskedWhereOnlyTheLauncherNamesTheRank) {
  for (Words launcher :
       {Words{"env", "SLURM_STEP_NUM_TASKS=2", "SLURM_PROCID=0"}, Words{"env", "PALS_RANKID=0"}}) {
    launcher.emplace_back("OMPI_MCA_pml=none_such");
    const Exit exit = coppice(run_of("speck", "out"), launcher);
    EXPECT_NE(exit.status, 0);
    EXPECT_EQ(count_of("coppice:", exit.err), 0) << exit.err;
    EXPECT_FALSE(exists("out"));
  }
}

TEST_F(Launcher, NoticesTheLauncherOfAnotherMpi) {
  expect_one_message(coppice(run_of("speck", "out"), {"env", "PMI_RANK=0", "PMI_SIZE=4"}), 2,
                     "has started 4 processes, but MPI connects 1. Use the mpirun of Open MPI");
  EXPECT_FALSE(exists("out"));
}

TEST_F(Launcher, HeedsTheSwitch) {
  ASSERT_EQ(
      coppice(run_of("speck", "out"), script_on_two_ranks(R"(COPPICE_MPI=off "$@" --output own_$PMIX_RANK)"))
          .status,
      0);
  for (const char* output : {"own_0", "own_1"}) EXPECT_EQ(ranks_of(output), 1);
  ASSERT_EQ(
      coppice(run_of("speck", "out"), script_on_two_ranks(R"(COPPICE_MPI=on OMPI_COMM_WORLD_SIZE=1 "$@")"))
          .status,
      0);
  EXPECT_EQ(ranks_of("out"), 2);
  expect_one_message(coppice(run_of("speck", "out"), {"env", "COPPICE_MPI=yes"}), 2,
                     "must be auto, on or off");
}

TEST_F(Launcher, NoticesTasksOfSrunThatMpiDoesNotConnect) {
  expect_one_message(coppice(run_of("speck", "out"), {"env", "SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0"}), 2,
                     "srun --mpi=pmix");
  const Exit other = coppice(run_of("speck", "out"), {"env", "SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=3"});
  EXPECT_EQ(other.status, 2);
  EXPECT_EQ(other.err, "");
  EXPECT_FALSE(exists("out"));
}

TEST_F(Launcher, BadInputGetsOneMessage) {
  expect_one_message(on(3, run_of("seam", "out", {"--no-such-option"})), 2, "--no-such-option");
  expect_one_message(on(3, run_of("seam", "out", {"time.end=-1"})), 2, "time.end");
  // No point that the reader of the case looks at is in this disc.
  expect_one_message(
      on(3, run_of("seam", "out", {"problem.initial=sqrt((x - 0.125)^2 + (y - 0.875)^2 - 1e-8)"})), 2,
      "problem.initial");
  EXPECT_FALSE(exists("out"));
}

TEST_F(Launcher, RanksThatSeeOtherFilesSaySo) {
  const std::string text = read(source("test/data/ranks/seam.yaml"));
  write("case.yaml", text);
  write("elsewhere/other", "");
  const Words launcher = second_rank_does("cd elsewhere");
  expect_one_message(coppice(run_of("case.yaml", "out"), launcher), 2, "rank 1: case.yaml");
  write("elsewhere/case.yaml", text + "method: {cycles: 3}\n");
  expect_one_message(coppice(run_of("case.yaml", "out"), launcher), 2, "is not the same on all ranks");
  write("elsewhere/case.yaml", text);
  expect_one_message(coppice(run_of("case.yaml", "out"), launcher), 4, "Choose one that all ranks share");
}

TEST_F(Launcher, ABreakdownOnOneRankEndsAll) {
  const Words changes{"problem.source=sqrt((x - 0.5)^2 + (y + 0.5)^2 + 0.1 - t)", "problem.exact=null",
                      "problem.initial=0"};
  const Exit alone = on(1, run_of("front", "alone", changes));
  expect_one_message(alone, 3, "is not finite");
  const Exit exit = on(3, run_of("front", "out", changes));
  expect_one_message(exit, 3, alone.err.substr(alone.err.find("in step 7")));
  EXPECT_EQ(json("out/summary.json")["status"], "failed");
  expect_same_run("alone", "out");
}

}  // namespace
}  // namespace coppice::test
