#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/case/parameters.hpp"
#include "simulation/simulation.hpp"

namespace coppice {

/// Of the end time. An output time that is so much later, as 3 * 0.1 is than 0.3, is the end.
inline constexpr double kRoundingOfEnd = 1e-12;

struct OutputSettings {
  int frames = 0;
  int cells = 0;
  bool space_time = false;
  std::int64_t checkpoint_steps = 0;
  std::vector<double> times{};  ///< in order
  std::vector<Point> probes{};
};

/// A case that has passed every check.
struct CheckedCase {
  std::filesystem::path file;
  Parameters effective;  ///< every value that has an effect
  Settings settings{};
  OutputSettings output{};
  std::vector<std::string> notes{};  ///< on what may not be meant, such as keys that have no effect

  [[nodiscard]] std::string name() const { return file.stem().string(); }
  /// Those that share the run.
  [[nodiscard]] const Ranks& ranks() const { return settings.space.ranks; }
};

// All of these throw InputError.

/// `tree` is a normalised case. The `ranks` will share its run, unless it is on a line.
CheckedCase make_case(const Node& tree, const std::filesystem::path& file, const Equations& equations = {},
                      const Ranks& ranks = {});
/// Each assignment is KEY=VALUE.
CheckedCase load_case(const std::filesystem::path& file, const std::vector<std::string>& assignments = {},
                      const Equations& equations = {}, const Ranks& ranks = {});

/// Whether a case has one dimension, from a look at its domain alone.
bool is_on_line(const std::filesystem::path& file, const std::vector<std::string>& assignments);

/// The solver looks at the initial data more closely than the reader does, so it too may refuse them.
std::unique_ptr<Simulation> start(const CheckedCase& input, Profiler* profiler = nullptr);

}  // namespace coppice
