#pragma once

#include <memory>
#include <string>
#include <vector>

namespace Teuchos {
template <class Ordinal>
class Comm;
}

namespace coppice {

/// The processes that share a study: the ranks of an MPI job, or this process alone. It starts MPI only under
/// a launcher such as mpirun.
class Team {
 public:
  Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

  /// Every rank gives one message, and gets those of all, by rank.
  [[nodiscard]] std::vector<std::string> exchange(const std::string& message) const;

 private:
  bool started_mpi_ = false;
  std::unique_ptr<const Teuchos::Comm<int>> comm_;
};

}  // namespace coppice
