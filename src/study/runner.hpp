#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "ranks/ranks.hpp"
#include "study/study.hpp"

namespace coppice {

struct RunResult {
  std::string status = "pending";  ///< becomes "finished", "failed" or "invalid"
  std::string message{};
  std::map<std::string, double> numbers{};  ///< by the name of their column
  std::vector<std::string> warnings{};      ///< one word for each warning
  std::string picture{};                    ///< SVG, if the study asks for pictures
};

struct RunnerHooks {
  std::function<bool()> interrupted;
  /// Is called after each run of this rank. `stored` says whether the result came from the cache.
  std::function<void(std::size_t index, int round, const RunResult&, bool stored)> done;
};

/// Distributes the runs over the ranks, and gives every rank all results. Each result is cached in the folder
/// `store` as soon as it is known, and is reused for the same case and the same build of the program. Throws
/// as io/together.hpp describes, and throws SolutionError if the reference run fails.
std::vector<RunResult> run_all(const Study& study, const Ranks& ranks, const std::filesystem::path& store,
                               const RunnerHooks& hooks);

}  // namespace coppice
