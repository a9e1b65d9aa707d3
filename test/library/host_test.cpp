// The library within a program that has its own streams, signals, threads, locale, arithmetic, Kokkos and
// MPI.

#include <gmock/gmock.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cfenv>
#include <csignal>
#include <future>
#include <locale>
#include <thread>

#include "calls.hpp"
#include "fields/storage.hpp"
#include "io/vtk/vtk_scope.hpp"

namespace coppice::test {
namespace {

class Host : public Calls {};

/// The handlers of signals, the threads, the open files and the environment.
std::vector<std::string> state_of_process() {
  std::vector<std::string> state;
  for (int signal = 1; signal < SIGRTMIN; ++signal) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    state.push_back(std::to_string(reinterpret_cast<std::uintptr_t>(action.sa_handler)));
  }
  for (const char* list : {"/proc/self/task", "/proc/self/fd"}) {
    for (const auto& entry : std::filesystem::directory_iterator(list)) state.push_back(entry.path());
  }
  for (char** variable = environ; *variable != nullptr; ++variable) state.emplace_back(*variable);
  return state;
}

TEST_F(Host, NothingIsPrintedWrittenOrChanged) {
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(folder);
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const std::vector<std::string> state = state_of_process();
  const Case input = Case::from_file(case_file("traffic")).set("problem.gamma", 2);
  const Solution solution =
      coppice::solve(input, {.observer = [&](Progress&) { EXPECT_EQ(state_of_process(), state); }});
  EXPECT_TRUE(std::filesystem::is_empty(folder));
  coppice::solve(input, {.output = "out"});
  EXPECT_EQ(state_of_process(), state);
  EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
  std::filesystem::current_path(before);
  EXPECT_FALSE(solution.notes().empty() || solution.summary().warnings.empty());
}

TEST_F(Host, ItsTrapsAndItsRoundingStayOutsideTheSolver) {
  const Case input = Case::from_file(case_file("sod"));
  const Columns expected = coppice::solve(input).nodes();
  constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  const auto has_its_own = [&] { EXPECT_TRUE(fegetexcept() == kTraps && std::fegetround() == FE_UPWARD); };
  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(kTraps);
  std::fesetround(FE_UPWARD);
  const Solution solution = coppice::solve(input, {.observer = [&](Progress&) { has_its_own(); }});
  has_its_own();
  EXPECT_NEAR(solution(0.01).at("pressure"), 1, 1e-9);
  std::fesetenv(FE_DFL_ENV);
  EXPECT_EQ(solution.nodes(), expected);
}

TEST_F(Host, ItsLocaleChangesNoFile) {
  struct DecimalComma : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
    [[nodiscard]] char do_thousands_sep() const override { return '.'; }
    [[nodiscard]] std::string do_grouping() const override { return "\1"; }
  };
  coppice::solve(heat(), {.output = folder / "plain"});
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
  coppice::solve(heat(), {.output = folder / "comma"});
  const double time = load(folder / "comma").time();
  std::locale::global(before);
  EXPECT_EQ(time, 0.1);
  EXPECT_EQ(files("comma/frames"), files("plain/frames"));
  for (const std::string name : {"solution.csv", "case.yaml", "solution.pvd"})
    EXPECT_EQ(read("comma/" + name), read("plain/" + name));
}

TEST_F(Host, ItMayStartAndEndKokkosAroundEachCall) {
  if (Kokkos::is_initialized()) Kokkos::finalize();
  Kokkos::initialize();
  const Solution first = coppice::solve(heat());
  Kokkos::finalize();
  EXPECT_EQ(coppice::solve(heat()).nodes(), first.nodes());
}

TEST_F(Host, AForkedChildKeepsNoFolderLocked) {
  pid_t child = 0;
  coppice::solve(heat(), {.output = folder, .observer = [&](Progress& now) {
                            child = fork();
                            while (child == 0) pause();
                            now.stop();
                          }});
  ASSERT_GT(child, 0);
  EXPECT_NO_THROW(coppice::solve(heat(), {.output = folder}));
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
}

TEST_F(Host, AChildThatIsForkedWhileAThreadWritesCanWriteToo) {
  std::promise<void> writing;
  const std::jthread writer([&] {
    const VtkScope scope;
    writing.set_value();
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  });
  writing.get_future().wait();
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    coppice::solve(heat(), {.output = folder});
    _exit(0);
  }
  waitpid(child, nullptr, 0);
  EXPECT_EQ(load(folder).time(), 0.1);
}

TEST_F(Host, CallsLeaveNoMemoryBehind) {
  const auto call = [&](int rounds) {
    for (int round = 0; round < rounds; ++round) {
      coppice::solve(heat().set("output.times", {0.05}), {.output = folder / "out"});
      EXPECT_EQ(load(folder / "out").times().size(), 1);
      EXPECT_THROW(coppice::solve(heat().set("problem.initial", "log(x - 0.5)")), CaseError);
    }
  };
  // What malloc keeps ready for a thread counts as in use, until that thread ends.
  const auto bytes_after = [&](int rounds) {
    std::thread(call, rounds).join();
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
  };
  const double before = bytes_after(2);
  constexpr int kRounds = 100;
  constexpr double kSmallestBlock = 32;
  EXPECT_LT(bytes_after(kRounds) - before, kRounds * kSmallestBlock);
}

TEST_F(Host, ItMayRunSeveralStudiesUnderMpi) {
  write("study.yaml", "case: " + case_file("front") + "\nvary: {tolerance: [1e-3, 1e-4, 1e-5]}");
  for (const char* mpi : {"", " own_mpi"}) {
    Words launcher = mpirun(2);
    launcher.insert(launcher.end(), {"sh", "-c", std::string(R"(exec "$0" study.yaml "$1")") + mpi,
                                     COPPICE_STUDY_HOST, case_file("front")});
    const Exit exit = coppice({}, launcher);
    EXPECT_EQ(exit.status, 0) << exit.err;
    EXPECT_THAT(table("second/table.csv")["status"],
                testing::ElementsAre("finished", "finished", "finished"));
    std::filesystem::remove_all(folder / "second");
  }
}

}  // namespace
}  // namespace coppice::test
