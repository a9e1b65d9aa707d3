#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/case/parameters.hpp"
#include "simulation/simulation.hpp"

namespace coppice {

/// An output time counts as the end if it is later by at most this fraction of the end time, as happens when
/// 3 * 0.1 is rounded to slightly more than 0.3.
inline constexpr double kRoundingOfEnd = 1e-12;

struct OutputSettings {
  int frames = 0;
  int cells = 0;
  bool space_time = false;
  std::int64_t checkpoint_steps = 0;
  std::vector<double> times{};  ///< in ascending order
  std::vector<Point> probes{};
  std::optional<bool> solution_table{};  ///< by default, OutputSize decides
};

/// A case that has passed every check.
struct CheckedCase {
  std::filesystem::path file;
  Parameters effective;  ///< the given values, and each default that has an effect
  Settings settings{};
  OutputSettings output{};
  /// Remarks on input that may be a mistake, such as keys that have no effect.
  std::vector<std::string> notes{};
  std::shared_ptr<const GmshMesh> mesh{};  ///< the file of problem.mesh, if the case has that key

  [[nodiscard]] std::string name() const { return file.stem().string(); }
  /// The ranks that solve the case together.
  [[nodiscard]] const Ranks& ranks() const { return settings.space.ranks; }
};

// All functions below throw InputError.

/// Checks a case whose `tree` has its keys in canonical spelling, by normalise_case(). The `ranks` will solve
/// the case together, unless it has one dimension.
CheckedCase make_case(const Node& tree, const std::filesystem::path& file, const Equations& equations = {},
                      const Ranks& ranks = {});
/// Reads and checks a case file. Each assignment is KEY=VALUE, and replaces a value of the file.
CheckedCase load_case(const std::filesystem::path& file, const std::vector<std::string>& assignments = {},
                      const Equations& equations = {}, const Ranks& ranks = {});

/// Whether a case file has one dimension. Only its domain is read, so that this is cheap.
bool is_on_line(const std::filesystem::path& file, const std::vector<std::string>& assignments);

/// Sets up the simulation of a case. The solver examines the initial data more closely than the reader does,
/// so this step may still refuse them.
std::unique_ptr<Simulation> start(const CheckedCase& input, Timers* timers = nullptr);

}  // namespace coppice
