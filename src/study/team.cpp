#include "study/team.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>

#include <cstdlib>

namespace coppice {
namespace {

/// Open MPI, MPICH and Slurm each tell a process its rank in one of these.
bool under_launcher() {
  return std::getenv("OMPI_COMM_WORLD_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
         std::getenv("PMIX_RANK") != nullptr;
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
