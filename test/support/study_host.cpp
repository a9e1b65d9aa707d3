// A program that solves a case and then runs a study twice, for the tests under mpirun.
//
//   study_host STUDY CASE [own_mpi]
#include <mpi.h>

#include <array>

#include "coppice/solve.hpp"

int main(int argc, char** argv) {
  constexpr int kMpiWasStarted = 10;
  coppice::solve(coppice::Case::from_file(argv[2]));
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return kMpiWasStarted;

  const bool own_mpi = argc > 3;
  if (own_mpi) MPI_Init(nullptr, nullptr);
  for (const char* folder : {"first", "second"}) {
    const std::array<const char*, 5> words{"coppice", "study", argv[1], "--output", folder};
    if (const int status = coppice::run_command_line(words.size(), words.data()); status != 0) return status;
  }
  if (own_mpi) MPI_Finalize();
}
