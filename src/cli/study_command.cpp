#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/files/owned_folder.hpp"
#include "study/results.hpp"

namespace coppice {
namespace {

/// Ranks on other machines may see other files, or none.
Study read_on_all_ranks(const std::filesystem::path& file, const Equations& equations, const Team& team) {
  Study study;
  const std::vector<std::string> digests = team.together([&] {
    study = read_study(file, equations);
    std::string content =
        fmt::format("{} {} {}", study.repeats, study.reference_cells.size(), study.reference_run.has_value());
    for (const StudyRun& run : study.runs) content += run.input ? run.input->effective.to_yaml() : "invalid";
    return std::to_string(std::hash<std::string>{}(content));
  });
  if (std::count(digests.begin(), digests.end(), digests[0]) < team.size())
    throw InputError(file.string(), "",
                     "is not the same on all ranks. Put it and its cases in a folder that all share.");
  return study;
}

/// Only the first rank looks after the folder.
std::optional<OwnedFolder> claim(const std::filesystem::path& path, const Team& team) {
  std::optional<OwnedFolder> folder;
  team.together([&] {
    if (team.rank() == 0)
      folder.emplace(FolderLock(path, ".coppice-study"), std::vector<std::string>{"table.csv"});
    return "";
  });
  return folder;
}

void write_pictures(const OwnedFolder& folder, const std::string& stem,
                    const std::vector<std::string>& pictures) {
  for (std::size_t k = 0; k < pictures.size(); ++k)
    write_file(folder / OwnedFolder::numbered(stem, k + 1, ".svg"), pictures[k]);
  folder.remove_numbered(stem, pictures.size() + 1, ".svg");
}

void write_results(const OwnedFolder& folder, const Study& study, const std::vector<RunResult>& results,
                   bool quiet) {
  const StudyResults table(study, results);
  write_file(folder / "table.csv", table.to_csv());
  std::vector<std::string> plots;
  for (const Plot& plot : table.plots()) plots.push_back(plot.to_svg());
  write_pictures(folder, "plot_", plots);
  std::vector<std::string> pictures;
  for (const RunResult& result : results) {
    if (study.pictures)
      pictures.push_back(result.picture.empty() ? Plot{"This run is " + result.status}.to_svg()
                                                : result.picture);
  }
  write_pictures(folder, "run_", pictures);
  if (!quiet)
    std::cout << table.to_text() << "\nThe table and its plots are in " << (folder / "").string() << '\n';
}

ExitStatus run_on_team(const Arguments& arguments, const Equations& equations, const Team& team) {
  const Study study = read_on_all_ranks(arguments.file, equations, team);
  const std::optional<OwnedFolder> folder = claim(arguments.output_folder(), team);
  const RunnerHooks hooks{InterruptGuard::raised,
                          [&](std::size_t index, int round, const RunResult& result, bool stored) {
                            if (arguments.quiet) return;
                            std::cerr << fmt::format("run {} of {}{}: {}{}\n", index + 1, study.runs.size(),
                                                     round > 0 ? fmt::format(", repeat {}", round + 1) : "",
                                                     result.status, stored ? " earlier" : "");
                          }};
  const std::vector<RunResult> results = run_all(study, team, arguments.output_folder() / "runs", hooks);
  if (folder) write_results(*folder, study, results, arguments.quiet);
  if (!InterruptGuard::raised() && std::none_of(results.begin(), results.end(), [](const RunResult& result) {
        return result.status == "pending";
      }))
    return kFinished;
  if (folder) std::cerr << "coppice: interrupted. The same command goes on from here.\n";
  return kInterrupted;
}

}  // namespace

ExitStatus run_study(const Arguments& arguments, const Equations& equations) {
  const Team team;
  const InterruptGuard guard;
  try {
    return run_on_team(arguments, equations, team);
  } catch (...) {
    // While the team stands, so that no other rank ends first.
    return report_current_error(team.rank() == 0);
  }
}

}  // namespace coppice
