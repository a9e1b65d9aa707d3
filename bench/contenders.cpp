#include "contenders.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <utility>

#include "study/cells.hpp"

namespace coppice::bench {
namespace {

using Path = std::filesystem::path;

std::string built(const char* program) { return Path(COPPICE_BINARY_DIR) / program; }

/// Leaves what the program prints in the files `out` and `err`.
Measurement execute(std::vector<std::string> command, const Path& scratch) {
  std::vector<char*> words(command.size() + 1);
  std::transform(command.begin(), command.end(), words.begin(),
                 [](std::string& word) { return word.data(); });
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) {
    dup2(creat((scratch / "out").c_str(), 0644), STDOUT_FILENO);
    dup2(creat((scratch / "err").c_str(), 0644), STDERR_FILENO);
    _exit(execv(words[0], words.data()));
  }
  int status = -1;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  if (status != 0)
    throw std::runtime_error(
        fmt::format("'{}' failed; see {}", fmt::join(command, " "), (scratch / "err").string()));
  return {.megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6,
          .wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
}

/// The result of a baseline that prints its error and its time as its last two words.
Contender self_measured(const std::vector<std::string>& command) {
  return [=](const Path& scratch) {
    Measurement result = execute(command, scratch);
    std::ifstream words(scratch / "out");
    for (double number = 0; words >> number;) result.error = std::exchange(result.seconds, number);
    return result;
  };
}

Contender with_words(const char* program, std::vector<std::string> words) {
  words.insert(words.begin(), built(program));
  return self_measured(words);
}

/// For a program that prints the nanoseconds for each node and stage in place of an error.
Contender by_cost(const Contender& program) {
  return [=](const Path& scratch) {
    Measurement result = program(scratch);
    result.seconds = std::exchange(result.error, std::nan(""));
    return result;
  };
}

double mean_error(const Path& cells, const std::string& problem) {
  return mean_difference(read_cells(cells), read_cells(COPPICE_SOURCE_DIR "/reference/" + problem + ".csv"));
}

/// The mean error over 400 by 400 cells. The radial reference is averaged at 8 by 8 midpoints in each.
double explosion_error(const Path& file) {
  constexpr int kCells = 400;
  constexpr int kPoints = 8 * kCells;
  constexpr double kReach = 1.5;  // the radius that the reference covers
  const std::vector<double> radial = read_cells(COPPICE_SOURCE_DIR "/reference/explosion.csv");
  const auto midpoint = [](int k) { return (2.0 * k + 1) / kPoints - 1; };
  std::vector<double> cells(std::size_t{kCells} * kCells);
  for (int j = 0; j < kPoints; ++j) {
    for (int i = 0; i < kPoints; ++i) {
      const double share = std::hypot(midpoint(i), midpoint(j)) / kReach;
      cells[j / 8 * kCells + i / 8] +=
          radial[static_cast<std::size_t>(share * static_cast<double>(radial.size()))] / 64;
    }
  }
  return mean_difference(read_cells(file, 2), cells);
}

}  // namespace

Contender coppice_run(const std::string& file, const std::vector<std::string>& changes,
                      const std::string& program) {
  return [=](const Path& scratch) {
    std::filesystem::remove_all(scratch / "run");
    std::vector<std::string> command{program.empty() ? built("coppice") : program, "run",
                                     Path(COPPICE_SOURCE_DIR) / file, "--output", scratch / "run"};
    for (const std::string& change : changes) command.insert(command.end(), {"--set", change});
    Measurement result = execute(command, scratch);
    const auto summary = nlohmann::json::parse(std::ifstream(scratch / "run/summary.json"));
    result.seconds = summary["solve_seconds"];
    const std::string problem = Path(file).stem();
    result.error = problem == "shu_osher" || problem == "blast_waves"
                       ? mean_error(scratch / "run/cells.csv", problem)
                   : problem == "explosion" ? explosion_error(scratch / "run/cells.csv")
                                            : summary.value("error_l2", std::nan(""));
    result.attempts = summary["steps"].get<double>() + summary["rejected_steps"].get<double>();
    const auto& phases = summary["phase_seconds"];
    result.set_up_seconds = phases["set_up"];
    result.adapting_fraction = (phases.value("estimate", 0.0) + phases.value("adapt", 0.0)) / result.seconds;
    return result;
  };
}

Contender front_fd(const std::string& method, double viscosity, int points, double steps_or_tolerance) {
  return self_measured({built("bench/front_fd"), method, fmt::to_string(viscosity), fmt::to_string(points),
                        fmt::to_string(steps_or_tolerance)});
}

Contender nagumo_fd(int points, int order, double tolerance) {
  return self_measured({built("bench/nagumo_fd"), fmt::to_string(points), fmt::to_string(order),
                        fmt::to_string(tolerance), "2"});
}

Contender euler_fv(int cells) {
  return [=](const Path& scratch) {
    Measurement result = execute({built("bench/euler_fv"), "shu_osher", fmt::to_string(cells)}, scratch);
    std::ifstream(scratch / "err") >> result.seconds;
    result.error = mean_error(scratch / "out", "shu_osher");
    return result;
  };
}

Contender front_fd_2d(double viscosity, int points, int steps) {
  return self_measured(
      {built("bench/front_fd_2d"), fmt::to_string(viscosity), fmt::to_string(points), fmt::to_string(steps)});
}

Contender euler_fv_2d(int cells) {
  return [=](const Path& scratch) {
    Measurement result = execute({built("bench/euler_fv_2d"), fmt::to_string(cells)}, scratch);
    std::ifstream(scratch / "err") >> result.seconds;
    result.error = explosion_error(scratch / "out");
    return result;
  };
}

Contender gas_dg(const std::vector<std::string>& words) {
  const Contender program = with_words("bench/gas_dg", words);
  if (words.at(0) == "cost") return by_cost(program);
  return [=](const Path& scratch) {
    Measurement result = program(scratch);
    if (words[0] == "taylor_green") result.error = std::nan("");  // that word is its enstrophy
    return result;
  };
}

Contender stage_cost(const std::vector<std::string>& words) {
  return by_cost(with_words("bench/stage_cost", words));
}

std::vector<Measurement> in_turn(const std::vector<Contender>& contenders, int repeats, const Path& scratch) {
  std::vector<std::vector<Measurement>> all(contenders.size());
  for (int round = 0; round < repeats; ++round) {
    for (std::size_t k = 0; k < contenders.size(); ++k) all[k].push_back(contenders[k](scratch));
  }
  std::vector<Measurement> medians;
  for (std::vector<Measurement>& runs : all) {
    Measurement& median = medians.emplace_back();
    for (const auto figure :
         {&Measurement::seconds, &Measurement::error, &Measurement::megabytes, &Measurement::wall_seconds,
          &Measurement::set_up_seconds, &Measurement::adapting_fraction, &Measurement::attempts}) {
      std::sort(runs.begin(), runs.end(),
                [&](const Measurement& a, const Measurement& b) { return a.*figure < b.*figure; });
      median.*figure = runs[runs.size() / 2].*figure;
    }
  }
  return medians;
}

}  // namespace coppice::bench
