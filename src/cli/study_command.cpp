#include <fmt/format.h>

#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "io/files/files.hpp"
#include "io/files/owned_folder.hpp"
#include "io/text/text.hpp"
#include "io/together.hpp"
#include "study/results.hpp"

namespace coppice {
namespace {

Study read_on_all_ranks(const std::filesystem::path& file, const Equations& equations, const Ranks& ranks) {
  Study study;
  on_each(ranks, [&] { study = read_study(file, equations); });
  std::string content =
      fmt::format("{} {} {}", study.repeats, study.reference_cells.size(), study.reference_run.has_value());
  for (const StudyRun& run : study.runs) content += run.input ? run.input->effective.to_yaml() : "invalid";
  require_same(ranks, content, file);
  return study;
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
  write_pictures(folder, "plot_", transformed(table.plots(), &Plot::to_svg));
  const auto picture_of = [](const RunResult& result) {
    return result.picture.empty() ? Plot{"This run is " + result.status}.to_svg() : result.picture;
  };
  write_pictures(folder, "run_",
                 study.pictures ? transformed(results, picture_of) : std::vector<std::string>{});
  if (!quiet)
    std::cout << table.to_text() << "\nThe table and its plots are in " << (folder / "").string() << '\n';
}

}  // namespace

ExitStatus run_study(const Arguments& arguments, const Equations& equations, const Ranks& ranks) {
  const Study study = read_on_all_ranks(arguments.file, equations, ranks);
  const std::filesystem::path output = arguments.output_folder();
  // Only the first rank locks the folder, since it alone writes the table and the plots.
  std::optional<OwnedFolder> folder;
  const std::vector<std::string> files{"table.csv"};
  on_first(ranks, [&] { folder.emplace(FolderLock(output, ".coppice-study"), files); });
  const RunnerHooks hooks{InterruptGuard::raised,
                          [&](std::size_t index, int round, const RunResult& result, bool stored) {
                            if (arguments.quiet) return;
                            std::cerr << fmt::format("run {} of {}{}: {}{}\n", index + 1, study.runs.size(),
                                                     round > 0 ? fmt::format(", repeat {}", round + 1) : "",
                                                     result.status, stored ? " earlier" : "");
                          }};
  const std::vector<RunResult> results = run_all(study, ranks, output / "runs", hooks);
  if (folder) write_results(*folder, study, results, arguments.quiet);
  if (!InterruptGuard::raised() && !contains(results, "pending", &RunResult::status)) return kFinished;
  if (folder) std::cerr << "coppice: interrupted. The same command goes on from here.\n";
  return kInterrupted;
}

}  // namespace coppice
