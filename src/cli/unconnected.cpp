#include "cli/unconnected.hpp"

#include <fmt/format.h>

#include <chrono>
#include <iostream>
#include <thread>

#include "cli/folder_turn.hpp"
#include "cli/interrupt.hpp"
#include "io/case/case.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// Only a regular file is read ahead of the command, because a pipe could not be read a second time.
bool is_plain_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

bool runs_line(const Arguments& arguments) {
  return arguments.command == Command::run && is_plain_file(arguments.file) &&
         is_on_line(arguments.file, arguments.assignments);
}

/// Hashes everything that decides the result of a command.
std::size_t hash_of(const Arguments& arguments) {
  const std::string content = is_plain_file(arguments.file) ? read_file(arguments.file, kMaxInputBytes) : "";
  return std::hash<std::string>{}(
      fmt::format("{} {} {}", arguments.resume, join(arguments.assignments), content));
}

/// Waits a few seconds for the signal with which a launcher ends all processes after one of them has failed.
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

bool can_use_ranks(const std::vector<std::string>& words) {
  try {
    const Arguments arguments = parse_arguments(words);
    return !arguments.file.empty() && !runs_line(arguments);
  } catch (const InputError&) {
    return true;
  }
}

ExitStatus execute_once(const Placement& placement, const Arguments& arguments,
                        const std::function<ExitStatus()>& command) {
  if (arguments.file.empty()) return placement.rank == 0 ? command() : kFinished;  // --help has no folder
  std::optional<FolderTurn> turn;
  try {
    turn.emplace(arguments.output_folder(), placement, hash_of(arguments));
  } catch (const OutputError&) {
    // The first process most likely has this error too, and prints it.
    if (placement.rank > 0 && is_ended_by_launcher()) return kOutputFailed;
    throw;
  }
  if (turn->outcome()) return *turn->outcome();
  std::cerr << fmt::format("coppice: note: {}: {}\n", arguments.file.string(),
                           why_alone(placement, arguments));
  const ExitStatus status = command();
  turn->finish(status);
  return status;
}

}  // namespace coppice
