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
  int running = 0;
  MPI_Initialized(&running);
  started_mpi_ = running == 0 && MPI_Init(nullptr, nullptr) == MPI_SUCCESS;
  comm_ = std::make_unique<Teuchos::MpiComm<int>>(MPI_COMM_WORLD);
}

Team::~Team() {
  comm_.reset();
  if (started_mpi_) MPI_Finalize();
}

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
