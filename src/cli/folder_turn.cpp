#include "cli/folder_turn.hpp"

#include <fmt/format.h>
#include <sys/file.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "io/errors.hpp"
#include "io/files/files.hpp"

namespace coppice {
namespace {

/// Each line of this file is JOB RANK KIND VALUE. On arrival, each rank adds a line with the hash of its
/// command. The rank that has carried the command out adds another line with its exit status.
constexpr const char* kRecord = ".coppice-launch";
constexpr char kArrival = 'a';
constexpr char kExit = 'e';

}  // namespace

FolderTurn::FolderTurn(const std::filesystem::path& folder, Placement placement, std::size_t command)
    : placement_(std::move(placement)) {
  make_folder(folder);
  const std::filesystem::path file = folder / kRecord;
  record_.reset(std::fopen(file.c_str(), "ae"));
  if (!record_) fail_to_write(file, errno);
  // On a file system without locks the order of the lines still decides, but no process waits.
  const bool has_waited = flock(fileno(record_.get()), LOCK_EX) == 0;
  if (!append(kArrival, command)) fail_to_write(file, errno);
  read_record(file, command, has_waited);
}

/// A script may send several commands to one folder. The n-th arrival of each rank belongs to the n-th
/// command.
void FolderTurn::read_record(const std::filesystem::path& file, std::size_t command, bool has_waited) {
  struct Turn {
    int rank;
    std::size_t command;
    ExitStatus status;
  };
  // A rank that has left no exit status was killed or, on a file system without locks, is still at work.
  const ExitStatus without_exit = has_waited ? kSolutionFailed : kFinished;
  std::vector<Turn> turns;
  std::map<int, std::size_t> arrivals;
  std::ifstream lines(file);
  std::string job;
  int rank = 0;
  char kind = 0;
  for (std::size_t value = 0; lines >> job >> rank >> kind >> value;) {
    if (job != placement_.job) continue;
    std::size_t& count = arrivals[rank];
    if (kind == kArrival) ++count;
    if (count > turns.size()) turns.push_back({rank, value, without_exit});
    if (kind == kExit && count > 0) turns[count - 1].status = static_cast<ExitStatus>(value);
  }
  if (arrivals[placement_.rank] == 0) return;  // a damaged file must not keep all ranks from the work
  const Turn& turn = turns[arrivals[placement_.rank] - 1];
  if (turn.rank == placement_.rank) return;
  if (turn.command != command) {
    throw InputError(
        file.parent_path().string(), "",
        fmt::format("is the output folder of ranks {} and {}, whose cases or options differ. Give each "
                    "its own folder with --output, or set COPPICE_MPI=off.",
                    turn.rank, placement_.rank));
  }
  outcome_ = turn.status;
}

void FolderTurn::finish(ExitStatus status) const {
  static_cast<void>(append(kExit, status));  // without this line the other processes report a failure
}

bool FolderTurn::append(char kind, std::size_t value) const {
  const std::string line = fmt::format("{} {} {} {}\n", placement_.job, placement_.rank, kind, value);
  return std::fputs(line.c_str(), record_.get()) >= 0 && std::fflush(record_.get()) == 0;
}

}  // namespace coppice
