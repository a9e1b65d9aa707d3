#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/case/case.hpp"
#include "simulation/simulation.hpp"

namespace coppice {

/// About how many bytes the large files of a run take on its present mesh.
struct OutputSize {
  OutputSize(const CheckedCase& input, const Simulation& run);

  /// A note on what the run will write to `folder`, or none if that is little.
  [[nodiscard]] std::vector<std::string> forecast(const std::filesystem::path& folder) const;
  /// Whether the disk has room for another frame, and after it still for the last checkpoint. Small frames
  /// are not worth the question.
  [[nodiscard]] bool has_room_for_frame(const std::filesystem::path& folder) const;

  const CheckedCase& input;
  double nodes;  ///< of the leaves
  double frame;
  double checkpoint;  ///< the last one, which has the solution too
  double table;       ///< solution.csv, or the rows of profiles.csv for one time
  bool writes_solution_table;
};

}  // namespace coppice
