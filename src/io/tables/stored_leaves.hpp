#pragma once

#include "io/tables/stored_run.hpp"
#include "results/leaf_index.hpp"

namespace coppice {

/// The final solution of an earlier run, to be evaluated at any point. Each of many ranks may need any leaf,
/// so the values of a large solution stay in their file until they are needed. Only one thread at a time
/// may use an object of this class. All members throw InputError.
class StoredLeaves {
 public:
  /// Checks the whole file, and calls `visit` with each leaf in the order of Snapshot::leaves().
  StoredLeaves(const std::filesystem::path& folder, std::vector<std::string> variables,
               const std::function<void(const ElementSnapshot&)>& visit);
  StoredLeaves(const StoredLeaves&) = delete;
  StoredLeaves& operator=(const StoredLeaves&) = delete;

  /// The elements of the run. Call values() for the values of a leaf.
  [[nodiscard]] const Snapshot& end() const { return run_.end; }
  /// The nodal values of a leaf of end(). The result is valid until the next call of values() or at().
  const std::vector<double>& values(const ElementSnapshot& leaf);
  /// The variables at the nearest point of the run's domain. On a face they are those of the upper side. The
  /// result is valid until the next call.
  const std::vector<double>& at(const Point& point);

 private:
  StoredRun run_;  // its file is closed if all values fit into memory
  std::vector<std::string> variables_;
  LeafIndex index_{run_.end};
  std::size_t capacity_ = 0;              // how many leaves may have their values in memory
  std::vector<ElementSnapshot*> loaded_;  // the leaves that have their values in memory
  // These vectors are members so that their memory is reused.
  std::vector<const ElementSnapshot*> found_;
  std::vector<double> state_;
};

}  // namespace coppice
