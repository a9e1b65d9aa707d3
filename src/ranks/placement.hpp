#pragma once

// What a launcher such as mpirun or srun tells a process before MPI starts. Launchers speak through
// environment variables, which every descendant of a rank inherits, so the variables alone do not make a
// process a rank.

#include <optional>
#include <string>

namespace coppice {

/// The rank of this process among the processes that a launcher has started.
struct Placement {
  int rank = 0;
  std::optional<int> size{};  ///< the number of processes, which some launchers tell only to MPI
  std::string job{};          ///< tells this launch from earlier ones; a word without spaces
};

/// Returns nothing if no launcher's variables are set.
[[nodiscard]] std::optional<Placement> find_placement();

/// Whether this process has only inherited the variables of a rank: another MPI program has started it, or it
/// was typed into the shell of `srun --pty`. No other rank would meet such a process in MPI_Init.
[[nodiscard]] bool is_placement_inherited();

/// A rank can start MPI once. If the rank is a script, this returns true to the first command that asks, and
/// false to all later ones.
[[nodiscard]] bool claim_start_of_mpi(const Placement& placement);

}  // namespace coppice
