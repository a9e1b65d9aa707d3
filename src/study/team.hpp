#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace Teuchos {
template <class Ordinal>
class Comm;
}

namespace coppice {

/// The processes that share a study: the ranks of an MPI job, or this process alone. It starts MPI only under
/// a launcher such as mpirun, and unless the program has. MPI can start only once, so it then ends at exit.
class Team {
 public:
  /// Throws InputError if the program has already ended MPI.
  Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

  /// Every rank does the work, and gets what it returned on all, by rank. A rank that fails still takes part,
  /// so that none waits for ever. Then all throw the error of the first such rank: one of io/errors.hpp, and
  /// SolutionError for any other.
  std::vector<std::string> together(const std::function<std::string()>& work) const;

 private:
  [[nodiscard]] std::vector<std::string> exchange(const std::string& message) const;

  std::unique_ptr<const Teuchos::Comm<int>> comm_;
};

}  // namespace coppice
