// What must be on the disk before an older checkpoint goes.
#include <gmock/gmock.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "io/checkpoint/checkpoint_files.hpp"
#include "support/program.hpp"

namespace {

std::function<void(const std::filesystem::path&)> before_sync;

}  // namespace

/// Replaces the C library's function in this program.
extern "C" int fsync(int fd) {
  if (before_sync) before_sync(std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(fd)));
  return static_cast<int>(syscall(SYS_fsync, fd));
}

namespace coppice::test {
namespace {

using Durability = Program;

TEST_F(Durability, TheNameOfACheckpointIsSyncedBeforeTheOlderPiecesGo) {
  write("checkpoint_pieces_b/piece_0000", "older");
  write("checkpoint_pieces_b/piece_of_advice.txt", "a file of the user");
  const OwnedFolder owned(FolderLock(folder, ".marker"), {});
  int syncs_in_between = 0;
  before_sync = [&](const std::filesystem::path& path) {
    if (std::filesystem::equivalent(path, folder) && exists("checkpoint") &&
        exists("checkpoint_pieces_b/piece_0000"))
      ++syncs_in_between;
  };
  write_checkpoint(owned, {}, true, {});
  before_sync = nullptr;
  EXPECT_EQ(syncs_in_between, 1);
  EXPECT_FALSE(exists("checkpoint_pieces_b/piece_0000"));
  EXPECT_TRUE(exists("checkpoint_pieces_b/piece_of_advice.txt"));
}

}  // namespace
}  // namespace coppice::test
