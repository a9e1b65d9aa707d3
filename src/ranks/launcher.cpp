#include "ranks/launcher.hpp"

#include <fmt/format.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <string_view>
#include <thread>

#include "ranks/communicator.hpp"
#include "runtime/memory.hpp"

namespace coppice {
namespace {

/// The sleep between two tests of whether all ranks have ended their work.
constexpr std::chrono::milliseconds kPause{2};
/// Most errors end the work of all ranks at once. After an error on one rank alone, such as a lack of memory,
/// the other ranks never arrive, so the wait for them is limited.
constexpr std::chrono::seconds kMaxWaitForRanks{5};

enum class MpiUse { automatic, on, off };

MpiUse read_switch() {
  const char* given = std::getenv("COPPICE_MPI");
  const std::string_view value = given == nullptr ? "" : given;
  if (value.empty() || value == "auto") return MpiUse::automatic;
  if (value == "on") return MpiUse::on;
  if (value == "off") return MpiUse::off;
  throw LaunchError(fmt::format("the variable COPPICE_MPI is '{}', but must be auto, on or off.", value),
                    true);
}

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

bool mpi_is_running() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0 && !mpi_has_ended();
}

void start_mpi() {
  if (mpi_has_ended())
    throw LaunchError(
        "a run or a study under a launcher needs MPI, which this program has ended. Call MPI_Finalize "
        "later.",
        true);
  if (mpi_is_running()) return;
  MPI_Init(nullptr, nullptr);
  std::atexit([] {
    if (!mpi_has_ended()) MPI_Finalize();
  });
}

Ranks all_ranks() {
  const Communicator world{Teuchos::MpiComm<int>(MPI_COMM_WORLD).duplicate()};
  return Ranks(std::make_shared<Communicator>(world));
}

int ranks_on_this_node() {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int size = 1;
  MPI_Comm_size(node, &size);
  MPI_Comm_free(&node);
  return size;
}

std::string name_of_mpi() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string_view version(text.data());
  return std::string(version.substr(0, version.find_first_of(",\n")));
}

/// Under a launcher that it does not know, MPI starts each process as a world of its own.
void require_same_world(const Placement& placement, const Ranks& ranks) {
  if (placement.size ? *placement.size == ranks.size() : placement.rank < ranks.size()) return;
  throw LaunchError(
      fmt::format(
          "the launcher has started {} processes, but MPI connects {}. Use the mpirun of {}, with which "
          "Coppice was built, or srun --mpi=pmix, or another type from srun --mpi=list. To give each process "
          "a run of its own, set COPPICE_MPI=off.",
          placement.size ? std::to_string(*placement.size) : "several", ranks.size(), name_of_mpi()),
      placement.rank == 0 || !placement.size);
}

}  // namespace

Launch::Launch(const std::function<bool()>& can_share) {
  const MpiUse use = read_switch();
  if (use == MpiUse::on) connect();
  if (use != MpiUse::automatic) return;
  const std::optional<Placement> placement = find_placement();
  if (!placement || placement->size == 1) return;
  if (mpi_is_running()) {
    connect();
  } else if (is_placement_inherited()) {
    return;
  } else if (can_share() && claim_start_of_mpi(*placement)) {
    connect();
    require_same_world(*placement, ranks_);
  } else {
    unconnected_ = placement;
  }
}

void Launch::connect() {
  start_mpi();
  ranks_ = all_ranks();
  at_end_ = all_ranks();
  set_processes_on_node(ranks_on_this_node());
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
    if (std::chrono::steady_clock::now() - last_calm > kMaxWaitForRanks) return std::nullopt;
  }
}

void Launch::abort(int status) const {
  if (ranks_.are_several()) MPI_Abort(at_end_.communicator().raw(), status);
  std::_Exit(status);
}

}  // namespace coppice
