#include "ranks/placement.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <span>
#include <vector>

namespace coppice {
namespace {

// In both lists, a launcher comes before any that it may run within, as mpirun does within a job of Slurm.
// The rank variables belong, in order, to Open MPI; MPICH, Intel MPI and srun --mpi=pmi2; PMIx; Cray's PALS;
// and srun with PMI-1 or without MPI.
constexpr std::array kRankVariables{"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID",
                                    "SLURM_PROCID"};
constexpr std::array kSizeVariables{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
constexpr std::array kJobVariables{"PMIX_NAMESPACE", "PALS_APID", "SLURM_JOB_ID", "SLURM_STEP_ID"};

bool is_set(std::string_view variable) { return std::getenv(std::string(variable).c_str()) != nullptr; }

/// The name of the first of these variables that is set, or an empty name.
std::string first_set(std::span<const char* const> variables) {
  const auto found = std::ranges::find_if(variables, is_set);
  return found == variables.end() ? "" : *found;
}

std::string value_of(const std::string& variable) {
  const char* value = std::getenv(variable.c_str());
  return value == nullptr ? "" : value;
}

int number_in(const std::string& text) { return static_cast<int>(std::strtol(text.c_str(), nullptr, 10)); }

/// The first entry of the file /proc/PROCESS/FILE that contains `part`, or an empty text.
std::string find_entry(pid_t process, const char* file, std::string_view part, char separator = '\n') {
  std::ifstream entries(fmt::format("/proc/{}/{}", process, file));
  for (std::string entry; std::getline(entries, entry, separator);) {
    if (entry.find(part) != std::string::npos) return entry;
  }
  return "";
}

pid_t parent_of(pid_t process) {
  constexpr std::string_view kLabel = "PPid:";
  const std::string entry = find_entry(process, "status", kLabel);
  return entry.empty() ? 0 : number_in(entry.substr(kLabel.size()));
}

/// This process, and then each ancestor that has its rank. The last one is the process that the launcher
/// started.
std::vector<pid_t> processes_of_rank() {
  const std::string variable = first_set(kRankVariables);
  const std::string setting = variable + "=" + value_of(variable);
  std::vector<pid_t> processes{getpid()};
  for (pid_t parent = getppid(); parent > 0 && find_entry(parent, "environ", setting, '\0') == setting;
       parent = parent_of(parent))
    processes.push_back(parent);
  return processes;
}

bool has_loaded_mpi(pid_t process) { return !find_entry(process, "maps", "/libmpi").empty(); }

/// An interactive shell has a terminal, and gives each command a process group of its own.
bool is_typed_into(pid_t shell) { return std::ifstream("/dev/tty").is_open() && getpgid(shell) != getpgrp(); }

/// `first` is the first process of the rank. Slurm sets SLURM_PTY_PORT in the shell of `srun --pty`, but a
/// launcher that is typed into that shell hands the variable on to true ranks. Such a launcher is Slurm's
/// daemon, or else has the variable itself, as mpirun does.
bool is_in_shell_of_srun(pid_t first) {
  if (!is_set("SLURM_PTY_PORT") || number_in(value_of(first_set(kRankVariables))) != 0) return false;
  const pid_t launcher = parent_of(first);
  if (!find_entry(launcher, "comm", "slurmstepd").empty()) return is_typed_into(first);
  return find_entry(launcher, "environ", "SLURM_PTY_PORT=", '\0').empty();
}

}  // namespace

std::optional<Placement> find_placement() {
  const std::string rank = first_set(kRankVariables);
  const std::string size = first_set(kSizeVariables);
  // A batch script of Slurm has a SLURM_PROCID too, but it is no step.
  if (rank.empty() || (rank == kRankVariables.back() && size.empty())) return std::nullopt;
  Placement placement{.rank = number_in(value_of(rank))};
  if (!size.empty()) placement.size = number_in(value_of(size));
  for (const char* variable : kJobVariables) placement.job += value_of(variable) + ".";
  if (!is_set(kJobVariables[0]) && !is_set(kJobVariables[1]) && rank != kRankVariables.back())
    placement.job += std::to_string(parent_of(processes_of_rank().back()));  // MPICH's launcher names no job
  std::ranges::replace_if(placement.job, [](char c) { return c == ' ' || c == '/'; }, '_');
  return placement;
}

bool is_placement_inherited() {
  const std::vector<pid_t> processes = processes_of_rank();
  return std::any_of(processes.begin() + 1, processes.end(), has_loaded_mpi) ||
         is_in_shell_of_srun(processes.back());
}

/// The claim is a file in the folder that a launcher with PMIx keeps for its job, and removes after it.
bool claim_start_of_mpi(const Placement& placement) {
  const std::filesystem::path folder = value_of("PMIX_SERVER_TMPDIR");
  if (folder.empty()) return true;
  const std::vector<pid_t> processes = processes_of_rank();
  const std::filesystem::path claim = folder / fmt::format("coppice.{}{}", placement.job, processes.back());
  if (std::error_code ignored; std::filesystem::exists(claim, ignored)) return false;
  if (processes.size() > 1) std::ofstream(claim).put('\n');
  return true;
}

}  // namespace coppice
