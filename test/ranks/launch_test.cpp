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
  for (Words launcher : {Words{"env"}, Words{"env", "SLURM_JOB_ID=1", "SLURM_NTASKS=4", "SLURM_PROCID=0"},
                         Words{"env", "SLURM_STEP_NUM_TASKS=1", "PMIX_RANK=0"}}) {
    launcher.emplace_back("OMPI_MCA_pml=none_such");
    const Exit exit = coppice(run_of("speck", "out"), launcher);
    EXPECT_EQ(exit.status, 0) << exit.err;
  }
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
