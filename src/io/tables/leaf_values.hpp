#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "results/snapshot.hpp"

namespace coppice {

/// The file that holds the nodal values at the end of a finished run. All members throw InputError.
class LeafValues {
 public:
  using Names = std::vector<std::string>;

  virtual ~LeafValues() = default;

  /// All variables of the run.
  [[nodiscard]] virtual Names variables() const = 0;
  /// Sets the values of the next leaf in the order of Snapshot::leaves(), after checking that the file has
  /// the same leaf there. The leaf's `position` becomes its place in the file.
  virtual void read_next(ElementSnapshot& leaf, const Names& variables) = 0;
  /// Sets the values of a leaf again that read_next() has seen.
  virtual void read_again(ElementSnapshot& leaf, const Names& variables) = 0;
  [[nodiscard]] virtual bool is_at_end() const = 0;
  [[noreturn]] virtual void refuse() const = 0;
};

/// Opens the final solution in the checkpoint of a folder. Before format 8 a checkpoint has none, and a user
/// may have removed it to save space. In those cases solution.csv serves.
[[nodiscard]] std::unique_ptr<LeafValues> open_leaf_values(const std::filesystem::path& folder,
                                                           const Snapshot& end);

}  // namespace coppice
