#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "results/leaf_index.hpp"

namespace coppice {

/// The leaves of a rectangle in the solution.csv of a run. Each of many ranks may need any of them, so their
/// values stay in the file until they are asked for. For one thread at a time. Throws InputError.
class StoredLeaves {
 public:
  /// Checks the whole file, and shows each leaf to `visit`.
  StoredLeaves(std::filesystem::path path, std::vector<std::string> variables,
               const std::function<void(const ElementSnapshot&)>& visit);
  StoredLeaves(const StoredLeaves&) = delete;
  StoredLeaves& operator=(const StoredLeaves&) = delete;

  [[nodiscard]] const Box& hull() const { return index_->hull(); }
  /// The variables at the nearest place within the hull, or none. Valid until the next call.
  const std::vector<double>& at(double x, double y);

 private:
  /// The next one in the file. Its position is where its rows begin.
  ElementSnapshot read_leaf();
  void load(ElementSnapshot& leaf);

  std::filesystem::path path_;
  std::vector<std::string> variables_;
  std::ifstream file_;  // stays readable if a later run replaces it
  std::string header_;
  std::vector<ElementSnapshot> leaves_;
  std::vector<ElementSnapshot*> loaded_;  // those that have their values
  std::optional<LeafIndex> index_;
  // Scratch.
  std::vector<const ElementSnapshot*> found_;
  std::vector<double> values_;
};

}  // namespace coppice
