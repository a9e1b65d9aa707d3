#include "runtime/memory.hpp"

#include "support/program.hpp"

namespace coppice::test {
namespace {

/// A folder that stands in for /proc and /sys, on a machine with 8 GB.
class Memory : public Program {
 protected:
  void SetUp() override {
    Program::SetUp();
    write("proc/meminfo", "MemTotal: 8000000 kB\nMemFree: 1 kB\nMemAvailable:  6000000 kB\nSwapFree: 0 kB\n");
  }
};

TEST_F(Memory, WithoutAContainerTheMachineSetsTheLimit) {
  write("proc/self/cgroup", "0::/\n");
  write("sys/fs/cgroup/memory.max", "max\n");
  EXPECT_EQ(memory_limits(folder).total, 8192e6);
  EXPECT_EQ(memory_limits(folder).available, 6144e6);
}

TEST_F(Memory, TheTightestGroupAboveTheProcessCounts) {
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/memory.max", "2000000000\n");
  write("sys/fs/cgroup/job/memory.max", "500000000\n");
  write("sys/fs/cgroup/job/memory.current", "450000000\n");
  write("sys/fs/cgroup/job/memory.stat", "anon 300000000\ninactive_file 100000000\nactive_file 50000000\n");
  const MemoryLimits limits = memory_limits(folder);
  EXPECT_EQ(limits.total, 500e6);
  EXPECT_EQ(limits.available, 200e6);
  EXPECT_NO_THROW(require_memory(10000000, limits));
  EXPECT_THROW(require_memory(190000000, limits), std::bad_alloc);
}

TEST_F(Memory, RanksOnOneNodeKeepAMarginForAll) {
  const MemoryLimits limits{.total = 8e9, .available = 1e9};
  EXPECT_NO_THROW(require_memory(20000000, limits, 1));
  EXPECT_THROW(require_memory(20000000, limits, 64), std::bad_alloc);  // 64 such requests are 1.28 GB
  EXPECT_NO_THROW(require_memory(1000000, limits, 64));
}

TEST_F(Memory, AContainerOfVersion1SeesItsGroupAtTheTop) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/1f\n0::/\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "300000000\n");
  write("sys/fs/cgroup/memory/memory.usage_in_bytes", "100000000\n");
  write("sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 40000000\n");
  EXPECT_EQ(memory_limits(folder).total, 300e6);
  EXPECT_EQ(memory_limits(folder).available, 240e6);
}

}  // namespace
}  // namespace coppice::test
