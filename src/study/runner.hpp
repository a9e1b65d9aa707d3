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
  std::string status = "pending";  ///< or finished, failed, invalid
  std::string message{};
  std::map<std::string, double> numbers{};  ///< by column
  std::vector<std::string> warnings{};      ///< a word for each
  std::string picture{};                    ///< SVG, if the study asks for pictures
};

struct RunnerHooks {
  std::function<bool()> interrupted;
  /// After each run of this rank; `stored` tells that its result was there already.
  std::function<void(std::size_t index, int round, const RunResult&, bool stored)> done;
};

/// Shares the runs among the ranks, and gives every rank all results. Each result is kept in `store` as soon
/// as it is there, and is used again for the same case and program. Throws as io/together.hpp says, with
/// SolutionError if the reference run fails.
std::vector<RunResult> run_all(const Study& study, const Ranks& ranks, const std::filesystem::path& store,
                               const RunnerHooks& hooks);

}  // namespace coppice
