#include "ranks/launcher.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>
#include <string_view>
#include <thread>

#include "ranks/communicator.hpp"

namespace coppice {
namespace {

constexpr std::chrono::milliseconds kPause{2};
/// Most troubles end the work of all ranks at once. After one that does not, such as a lack of memory, the
/// others never come.
constexpr std::chrono::seconds kPatience{5};

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

/// Those that srun has started. A batch script is no step, and a shell from `srun --pty` starts its commands
/// one by one.
long tasks_of_srun() {
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return tasks == nullptr || is_set("SLURM_PTY_PORT") ? 0 : std::strtol(tasks, nullptr, 10);
}

/// Open MPI, MPICH and Slurm's plugins each tell a process its rank in one of these.
bool has_rank() { return is_set("OMPI_COMM_WORLD_RANK") || is_set("PMI_RANK") || is_set("PMIX_RANK"); }

/// One that is alone needs no MPI, which a script could start only once. The inner launcher comes first.
bool is_only_rank() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(variable)) return std::strtol(size, nullptr, 10) == 1;
  }
  return false;
}

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

/// Each would do the whole run, into the same folder.
void refuse_unconnected_tasks() {
  if (tasks_of_srun() <= 1) return;
  const char* task = std::getenv("SLURM_PROCID");
  throw LaunchError(
      fmt::format("srun has started {} tasks, but does not connect them for MPI. Use srun --mpi=pmix, or "
                  "another type from srun --mpi=list, or mpirun.",
                  tasks_of_srun()),
      task == nullptr || std::string_view(task) == "0");
}

void start_mpi() {
  if (mpi_has_ended())
    throw LaunchError(
        "a run or a study under a launcher needs MPI, which this program has ended. Call MPI_Finalize "
        "later.",
        true);
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0) return;
  MPI_Init(nullptr, nullptr);
  std::atexit([] {
    if (!mpi_has_ended()) MPI_Finalize();
  });
}

Ranks all_ranks() {
  return Ranks(
      std::make_shared<Communicator>(Communicator{Teuchos::MpiComm<int>(MPI_COMM_WORLD).duplicate()}));
}

}  // namespace

Launch::Launch() {
  if (!has_rank()) refuse_unconnected_tasks();
  if (!has_rank() || is_only_rank()) return;
  start_mpi();
  ranks_ = all_ranks();
  at_end_ = all_ranks();
}

std::optional<Ranks> Launch::meet(const std::function<bool()>& trouble) const {
  if (!ranks_.are_several()) return at_end_;
  auto last_calm = std::chrono::steady_clock::now();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(at_end_.communicator().raw(), &request);
  for (int met = 0;; std::this_thread::sleep_for(kPause)) {
    MPI_Test(&request, &met, MPI_STATUS_IGNORE);
    if (met != 0) return at_end_;
    if (!trouble()) last_calm = std::chrono::steady_clock::now();
    if (std::chrono::steady_clock::now() - last_calm > kPatience) return std::nullopt;
  }
}

void Launch::abort(int status) const {
  if (ranks_.are_several()) MPI_Abort(at_end_.communicator().raw(), status);
  std::_Exit(status);
}

}  // namespace coppice
