#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace coppice::bench {

struct Measurement {
  double seconds = 0;    ///< CPU time of the solve, as the program reports it
  double error = 0;      ///< not a number where none is known
  double attempts = 0;   ///< steps, rejected ones included
  double megabytes = 0;  ///< peak resident memory
  double wall_seconds = 0;
  double set_up_seconds = 0;
  double adapting_fraction = 0;  ///< the part of the solve time spent on estimating and adapting
};

/// Runs one program once, with its files in the given folder.
using Contender = std::function<Measurement(const std::filesystem::path& scratch)>;

/// `file` is relative to the project's root, and each change is KEY=VALUE. An empty `program` is that of this
/// build.
Contender coppice_run(const std::string& file, const std::vector<std::string>& changes = {},
                      const std::string& program = "");
Contender front_fd(const std::string& method, double viscosity, int points, double steps_or_tolerance);
Contender euler_fv(int cells);
Contender front_fd_2d(double viscosity, int points, int steps);
Contender euler_fv_2d(int cells);
/// The `words` are the arguments of the baseline. For `cost`, the seconds are the nanoseconds for each node
/// and stage.
Contender gas_dg(const std::vector<std::string>& words);
/// Coppice's counterpart of `gas_dg cost`.
Contender stage_cost(const std::vector<std::string>& words);
/// The baseline runs with a Jacobian of second order, which is the fastest.
Contender nagumo_fd(int points, int order, double tolerance);

/// Runs the contenders in turn, `repeats` times, and returns the medians of each.
std::vector<Measurement> in_turn(const std::vector<Contender>& contenders, int repeats,
                                 const std::filesystem::path& scratch);

}  // namespace coppice::bench
