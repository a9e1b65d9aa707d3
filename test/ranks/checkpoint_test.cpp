// Checkpoints of several ranks, and what ends a run early.
#include <sys/inotify.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <future>

#include "ranks/shared_run.hpp"

namespace coppice::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class SharedCheckpoint : public SharedRun {
 protected:
  /// Runs on three ranks, and sends a signal to the second once `ready()` holds.
  Exit signal_second_rank(const Words& words, int signal, const std::function<bool()>& ready) const {
    auto exit =
        std::async(std::launch::async, [&] { return coppice(words, second_rank_does("echo $$ > pid")); });
    while (exit.wait_for(std::chrono::microseconds(100)) != std::future_status::ready) {
      if (!ready()) continue;
      kill(std::stoi(read("pid")), signal);
      break;
    }
    return exit.get();
  }

  void expect_to_resume(int ranks, const std::string& name, Words changes) const {
    ASSERT_EQ(on(1, run_of(name, "whole", changes)).status, 0);
    changes.emplace_back("--resume");
    const Exit exit = on(ranks, run_of(name, "out", changes));
    ASSERT_EQ(exit.status, 0) << exit.err;
    expect_same_run("whole", "out");
  }

  [[nodiscard]] std::string shelf() const {
    return exists("out/checkpoint_pieces_a") ? "out/checkpoint_pieces_a" : "out/checkpoint_pieces_b";
  }

  const Words long_front{"time.steps=100", "output.frames=20"};
};

TEST_F(SharedCheckpoint, ResumesOnAnyNumberOfRanks) {
  const auto until = [](int steps) {
    return Words{"time={step: 0.015625}", "time.end=" + std::to_string(steps / 64.0),
                 "output.frames=" + std::to_string(steps / 2)};
  };
  ASSERT_EQ(on(3, run_of("front", "out", until(2))).status, 0);
  for (int steps = 2; const int ranks : {7, 1, 2}) {
    Words changes = until(steps += 2);
    changes.emplace_back("--resume");
    const Exit exit = on(ranks, run_of("front", "out", changes));
    ASSERT_EQ(exit.status, 0) << exit.err;
    EXPECT_EQ(exists(shelf()), ranks > 1);
  }
  expect_to_resume(3, "front", until(10));
  EXPECT_THAT(read("out/solution.pvd"),
              AllOf(HasSubstr("0002.pvtu"), HasSubstr("0003.vtu"), HasSubstr("0005.pvtu")));

  // A new run leaves nothing of them.
  ASSERT_EQ(on(1, run_of("front", "out", until(2))).status, 0);
  EXPECT_EQ(files("out/frames").size(), 4U);
  EXPECT_FALSE(exists(shelf()));
}

TEST_F(SharedCheckpoint, KeepsTheFinerSolutionOfVerify) {
  Words changes{"time.end=0.1", "tolerance=1e-3", "verify=true", "output.frames=0"};
  ASSERT_EQ(on(3, run_of(case_file("vortex"), "out", changes)).status, 0);
  const double measured = json("out/summary.json")["error_estimate"];
  changes.emplace_back("--resume");
  ASSERT_EQ(on(2, run_of(case_file("vortex"), "out", changes)).status, 0);
  const auto summary = json("out/summary.json");
  EXPECT_NEAR(summary["error_estimate"], measured, 1e-12);
  EXPECT_EQ(summary["sharing"]["levels"][0]["steps"], 0);
}

TEST_F(SharedCheckpoint, OpensTheSamplesOfTheFormats5And6) {
  for (const std::string sample : {"format_5_plane", "format_6_pieces"}) {
    for (const int ranks : {1, 2}) {
      const std::string output = sample + std::to_string(ranks);
      std::filesystem::copy(source("test/data/" + sample), folder / output,
                            std::filesystem::copy_options::recursive);
      const Exit exit = on(ranks, run_of(output + "/case.yaml", output, {"--resume", "time.end=0.1"}));
      ASSERT_EQ(exit.status, 0) << exit.err;
      EXPECT_LT(json(output + "/summary.json")["error_l2"], 1e-3);
      EXPECT_EQ(table(output + "/steps.csv")["step"].front(), "1");
    }
    expect_same_run(sample + "1", sample + "2");
  }
}

TEST_F(SharedCheckpoint, NamesAPieceThatIsWrong) {
  ASSERT_EQ(on(3, run_of("seam", "out")).status, 0);
  const std::string piece = shelf() + "/piece_0001";
  const auto expect_refusal = [&](int ranks, const char* complaint) {
    const Exit exit = on(ranks, run_of("seam", "out", {"--resume"}));
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, AllOf(HasSubstr(piece), HasSubstr(complaint)));
    EXPECT_EQ(count_of("coppice:", exit.err), 1);
    EXPECT_TRUE(exists("out/solution.csv"));
  };
  write(piece, read(piece).substr(0, 1000));
  expect_refusal(1, "is damaged");
  write(piece, read(shelf() + "/piece_0002"));
  expect_refusal(1, "of another checkpoint");
  std::filesystem::remove(folder / piece);
  expect_refusal(2, "does not exist");
}

TEST_F(SharedCheckpoint, CtrlCOnOneRankStopsAll) {
  const Exit exit = signal_second_rank(run_of("front", "out", long_front), SIGINT,
                                       [&] { return exists("out/frames/solution_0002.pvtu"); });
  EXPECT_EQ(exit.status, 130);
  EXPECT_EQ(count_of("coppice: interrupted", exit.err), 1);
  EXPECT_EQ(json("out/summary.json")["status"], "interrupted");
  expect_to_resume(2, "front", long_front);
}

/// This is how a batch script that ends in `exec mpirun` learns of its time limit.
TEST_F(SharedCheckpoint, MpirunPassesOnTheSignalOfSlurm) {
  Words launcher = mpirun(2);
  launcher.insert(launcher.begin(), {"sh", "-c", R"(echo $$ > launcher; exec "$@")", "sh"});
  auto exit = std::async(std::launch::async,
                         [&] { return coppice(run_of("front", "out", {"time.steps=100000"}), launcher); });
  while (!exists("out/checkpoint"))
    ASSERT_NE(exit.wait_for(std::chrono::milliseconds(1)), std::future_status::ready);
  kill(std::stoi(read("launcher")), SIGUSR1);
  EXPECT_EQ(exit.get().status, 130);
  EXPECT_EQ(json("out/summary.json")["status"], "interrupted");
}

/// On a network file system, other nodes may not notice in time that a folder was removed and made again.
TEST_F(SharedCheckpoint, NoFolderOfPiecesIsMadeTwice) {
  std::filesystem::create_directory(folder / "out");
  const int watch = inotify_init1(IN_NONBLOCK);
  ASSERT_GE(inotify_add_watch(watch, (folder / "out").c_str(), IN_CREATE), 0);
  ASSERT_EQ(on(2, run_of("speck", "out", {"output.checkpoint_steps=1"})).status, 0);
  std::string events(1U << 16U, '\0');
  ASSERT_GT(::read(watch, events.data(), events.size()), 0);
  close(watch);
  EXPECT_EQ(count_of("checkpoint_pieces_a", events), 1);
  EXPECT_EQ(count_of("checkpoint_pieces_b", events), 1);
  EXPECT_NE(exists("out/checkpoint_pieces_a"), exists("out/checkpoint_pieces_b"));
}

/// mpirun passes Ctrl-C on as SIGTERM, and kills all ranks as soon as one has ended. Open MPI 5 no longer
/// shows their messages by then.
TEST_F(SharedCheckpoint, IdleRanksLetACaseOnALineSaveItself) {
  Words launcher = mpirun(2);
  launcher.insert(launcher.end(), {"sh", "-c", R"(echo $PPID > launcher; exec "$@" 2>> messages)", "sh"});
  auto exit = std::async(std::launch::async, [&] {
    return coppice(run_of(case_file("shu_osher"), "out", {"tolerance=1e-4", "output.frames=0"}), launcher);
  });
  while (!exists("out/checkpoint"))
    ASSERT_NE(exit.wait_for(std::chrono::milliseconds(1)), std::future_status::ready);
  kill(std::stoi(read("launcher")), SIGINT);
  exit.wait();
  EXPECT_EQ(count_of("coppice: interrupted", read("messages")), 1);
  EXPECT_EQ(json("out/summary.json")["status"], "interrupted");
}

TEST_F(SharedCheckpoint, AKillDuringItsWritingLeavesThePreviousOne) {
  Words changes = long_front;
  changes.emplace_back("output.checkpoint_steps=1");
  const Exit exit = signal_second_rank(run_of("front", "out", changes), SIGKILL, [&] {
    return exists("out/frames/solution_0002.pvtu") && exists("out/checkpoint_pieces_a/piece_0000") &&
           exists("out/checkpoint_pieces_b/piece_0000");
  });
  EXPECT_EQ(exit.status, 128 + SIGKILL);
  expect_to_resume(2, "front", long_front);
}

TEST_F(SharedCheckpoint, AFullDiskOnOneRankLeavesThePreviousOne) {
  const Words changes{"time={end: 0.2, step: 0.015625}", "output.frames=0"};
  Words early = changes;
  early.emplace_back("time.end=0.03125");
  ASSERT_EQ(on(3, run_of("front", "out", early)).status, 0);
  early.back() = "--resume";
  // Shared memory is a file too, so these ranks talk through the loopback.
  Words launcher = second_rank_does("ulimit -f 8");
  launcher.insert(launcher.begin() + 1, {"--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo"});
  const Exit exit = coppice(run_of("front", "out", early), launcher);
  EXPECT_EQ(exit.status, 4);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("rank 1: cannot write"), HasSubstr("piece_0001")));
  EXPECT_EQ(count_of("coppice:", exit.err), 1);
  expect_to_resume(1, "front", changes);
}

}  // namespace
}  // namespace coppice::test
