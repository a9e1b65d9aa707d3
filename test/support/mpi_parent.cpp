// An MPI program whose ranks each start a command, and wait for it.
//
//   mpi_parent COMMAND [ARGUMENT...]
#include <mpi.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  pid_t child = 0;
  int status = 1;
  if (posix_spawnp(&child, argv[1], nullptr, nullptr, argv + 1, environ) == 0) waitpid(child, &status, 0);
  MPI_Finalize();
  return status == 0 ? 0 : 1;
}
