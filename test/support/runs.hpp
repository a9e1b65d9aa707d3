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

/// A temporary folder of this process.
struct ScratchFolder {
  explicit ScratchFolder(const std::string& purpose);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::filesystem::path path;
};

/// cases/NAME.yaml
CheckedCase shipped(const std::string& name, const Changes& changes = {});
/// A case from the bytes of a file named case.yaml.
CheckedCase from_text(const std::string& bytes, const Changes& changes = {});

/// Changes with which cases/density_wave.yaml misses its tolerance unawares. The momentum of this wave is a
/// hundredth of its density, and so are the estimates in time.
inline Changes misled_by_its_sensor() {
  const std::string density = "1 + 0.5 * exp(2 * sin(2 * pi * (x - t / 100)) - 2)";
  return {"problem.exact={density: " + density + ", velocity: 0.01, pressure: 1e-4}", "time.end=100",
          "adaptivity.sensor=momentum", "method.sweeper=si1", "levels.nodes=2"};
}

struct Result {
  Snapshot snapshot;
  Statistics statistics;
  std::vector<StepRecord> steps;
  std::vector<std::string> warnings;
  std::vector<double> errors;  ///< the L2 error of each conserved variable; empty without an exact solution
  double error;                ///< the largest of `errors`, or not a number

  [[nodiscard]] double imbalance() const;
  /// The means of one variable on the 2000 cells of the reference data.
  [[nodiscard]] std::vector<double> cells(int component = 0) const;
};

Result solve(const CheckedCase& input);
inline Result solve(const std::string& name, const Changes& changes = {}) {
  return solve(shipped(name, changes));
}

/// The lowest order of convergence of any variable, if `fine` has twice the resolution.
double lowest_order(const Result& coarse, const Result& fine);
/// The largest L2 difference of any conserved variable.
double max_difference(const Snapshot& a, const Snapshot& b);

/// The first variable of reference/NAME.csv.
std::vector<double> reference_cells(const std::string& name);
/// The means of a function on 2000 cells, by 16 midpoints each.
std::vector<double> cells_of(const std::function<double(double)>& function, double left = 0,
                             double right = 1);

}  // namespace coppice::test
