#pragma once

#include <Teuchos_DefaultMpiComm.hpp>

#include <deque>
#include <memory>

#include "ranks/traffic.hpp"

namespace coppice {

/// The MPI communicator and the traffic counters behind Ranks. Only this folder includes this header.
struct Communicator {
  [[nodiscard]] MPI_Comm raw() const { return Teuchos::getRawMpiComm(*comm); }

  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  std::shared_ptr<std::deque<Traffic>> accounts = std::make_shared<std::deque<Traffic>>();
};

}  // namespace coppice
