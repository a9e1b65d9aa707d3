#include "cli/unconnected.hpp"

#include <fmt/format.h>

#include <chrono>
#include <iostream>
#include <thread>

#include "cli/folder_turn.hpp"
#include "cli/interrupt.hpp"
#include "io/case/case.hpp"
#include "io/errors.hpp"

namespace coppice {
namespace {

bool runs_line(const Arguments& arguments) {
  std::error_code ignored;
  return arguments.command == Command::run &&
         std::filesystem::is_regular_file(arguments.file, ignored) &&  // a pipe could not be read again
         is_on_line(arguments.file, arguments.assignments);
}

/// A launcher ends all processes within a few seconds after one has failed.
bool is_ended_by_launcher() {
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(5);
  while (!InterruptGuard::raised() && std::chrono::steady_clock::now() < end)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return InterruptGuard::raised();
}

std::string why_alone(const Placement& placement, const Arguments& arguments) {
  const std::string where =
      placement.size ? fmt::format("one of the {} ranks", *placement.size) : "one of the launcher's ranks";
  if (runs_line(arguments)) return fmt::format("is a case in one dimension, so it runs on {}.", where);
  return fmt::format(
      "runs on {}, because an earlier command of this script has used MPI, which a rank can start "
      "only once. Give each command its own mpirun or srun.",
      where);
}

}  // namespace

bool can_share(const std::vector<std::string>& words) {
  try {
    return !runs_line(parse_arguments(words));
  } catch (const InputError&) {
    return true;
  }
}

ExitStatus execute_once(const Placement& placement, const Arguments& arguments,
                        const std::function<ExitStatus()>& command) {
  if (arguments.file.empty()) return command();  // as for --help, which has no output folder
  std::optional<FolderTurn> turn;
  try {
    turn.emplace(arguments.output_folder(), placement);
  } catch (const OutputError&) {
    // Most likely the first process has this error too, and tells it.
    if (placement.rank > 0 && is_ended_by_launcher()) return kOutputFailed;
    throw;
  }
  if (!turn->is_mine()) return InterruptGuard::raised() ? kInterrupted : kFinished;
  std::cerr << fmt::format("coppice: note: {}: {}\n", arguments.file.string(),
                           why_alone(placement, arguments));
  return command();
}

}  // namespace coppice
