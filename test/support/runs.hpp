#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/case/case.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"
#include "study/cells.hpp"

namespace coppice::test {

/// KEY=VALUE, as for `--set`.
using Changes = std::vector<std::string>;

/// A file of the project, by its path from the root.
std::filesystem::path source(const std::string& path);

/// cases/NAME.yaml
Case shipped(const std::string& name, const Changes& changes = {});
/// A case from the bytes of a file named case.yaml.
Case from_text(const std::string& bytes, const Changes& changes = {});

struct Result {
  Snapshot snapshot;
  Statistics statistics;
  std::vector<StepRecord> steps;
  std::vector<std::string> warnings;
  double error;  ///< in the L2 norm; not a number without an exact solution

  [[nodiscard]] double imbalance() const;
  /// The means of the first variable on the 2000 cells of the reference data.
  [[nodiscard]] std::vector<double> cells() const;
};

Result solve(const Case& input);
inline Result solve(const std::string& name, const Changes& changes = {}) {
  return solve(shipped(name, changes));
}

/// The first variable of reference/NAME.csv.
std::vector<double> reference_cells(const std::string& name);
/// The means of a function on 2000 cells, by 16 midpoints each.
std::vector<double> cells_of(const std::function<double(double)>& function, double left = 0,
                             double right = 1);

}  // namespace coppice::test
