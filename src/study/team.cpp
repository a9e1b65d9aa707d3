#include "study/team.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include <cstdlib>

#include "io/errors.hpp"

namespace coppice {
namespace {

/// Open MPI, MPICH and Slurm each tell a process its rank in one of these.
bool under_launcher() {
  return std::getenv("OMPI_COMM_WORLD_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
         std::getenv("PMIX_RANK") != nullptr;
}

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

void start_mpi() {
  if (mpi_has_ended())
    throw InputError(
        "a study under a launcher needs MPI, which this program has ended. Call MPI_Finalize later.");
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0) return;
  MPI_Init(nullptr, nullptr);
  std::atexit([] {
    if (!mpi_has_ended()) MPI_Finalize();
  });
}

/// The first byte of a message.
enum Tag : char { kResult = 'r', kInputError = 'i', kOutputError = 'o', kSolutionError = 's' };

std::string attempt(const std::function<std::string()>& work) {
  const auto tagged = [](Tag tag, const std::string& text) { return static_cast<char>(tag) + text; };
  try {
    return tagged(kResult, work());
  } catch (const InputError& error) {
    return tagged(kInputError, error.what());
  } catch (const OutputError& error) {
    return tagged(kOutputError, error.what());
  } catch (const std::bad_alloc&) {
    return tagged(kSolutionError, kOutOfMemory);
  } catch (const std::exception& error) {
    return tagged(kSolutionError, error.what());
  }
}

}  // namespace

Team::Team() {
  if (!under_launcher()) {
    comm_ = std::make_unique<Teuchos::SerialComm<int>>();
    return;
  }
  start_mpi();
  comm_ = std::make_unique<Teuchos::MpiComm<int>>(MPI_COMM_WORLD);
}

/// Once a rank has ended with an error, the launcher kills the others, so none leaves before all are done.
Team::~Team() { comm_->barrier(); }

int Team::rank() const { return comm_->getRank(); }
int Team::size() const { return comm_->getSize(); }

std::vector<std::string> Team::together(const std::function<std::string()>& work) const {
  std::vector<std::string> messages = exchange(attempt(work));
  for (int sender = 0; sender < size(); ++sender) {
    const char tag = messages[sender][0];
    const std::string& text = messages[sender].erase(0, 1);
    if (tag == kResult) continue;
    const std::string complaint = sender == 0 ? text : "rank " + std::to_string(sender) + ": " + text;
    if (tag == kInputError) throw InputError(complaint);
    if (tag == kOutputError) throw OutputError(complaint);
    throw SolutionError(complaint);
  }
  return messages;
}

std::vector<std::string> Team::exchange(const std::string& message) const {
  std::vector<std::string> messages(size(), message);
  for (int sender = 0; sender < size(); ++sender) {
    auto length = static_cast<int>(message.size());
    Teuchos::broadcast(*comm_, sender, 1, &length);
    messages[sender].resize(length);
    if (length > 0) Teuchos::broadcast(*comm_, sender, length, messages[sender].data());
  }
  return messages;
}

}  // namespace coppice
