#include "worker/resources.h"

#include <gtest/gtest.h>
#include <sched.h>

#include <filesystem>
#include <thread>

#include "tests/harness/process.h"

namespace percolab {
namespace {

class ResourcesTest : public testing::Test {
 protected:
  ResourcesTest() { ClearSlurm(); }
  ~ResourcesTest() override { ClearSlurm(); }

  static void ClearSlurm() {
    for (const char* name :
         {"SLURM_CPUS_ON_NODE", "SLURM_CPUS_PER_TASK", "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"}) {
      unsetenv(name);
    }
  }

  void Put(const std::string& path, const std::string& content) {
    std::filesystem::create_directories(std::filesystem::path(root_ / path).parent_path());
    WriteFile(root_ / path, content + "\n");
  }

  Resources Detect() const { return DetectResources(root_.path()); }

  void ExpectJustUnder(uint64_t mebibytes) const {
    EXPECT_LT(Detect().memory_bytes >> 20, mebibytes - 30);
    EXPECT_GT(Detect().memory_bytes >> 20, mebibytes * 3 / 4);
  }

  const TempDir root_;
};

TEST_F(ResourcesTest, TakesTheTightestOfTheEnclosingCgroups) {
  const Resources unlimited = Detect();
  Put("proc/self/cgroup", "0::/lab.slice/worker.service");
  Put("sys/fs/cgroup/lab.slice/worker.service/memory.max", "max");
  Put("sys/fs/cgroup/lab.slice/worker.service/cpu.max", "max 100000");
  EXPECT_EQ(Detect().threads, unlimited.threads);
  EXPECT_EQ(Detect().memory_bytes, unlimited.memory_bytes);
  Put("sys/fs/cgroup/lab.slice/memory.max", std::to_string(400 << 20));
  Put("sys/fs/cgroup/cpu.max", "50000 100000");
  EXPECT_EQ(Detect().threads, 1);
  ExpectJustUnder(400);
}

TEST_F(ResourcesTest, ReadsTheOlderCgroups) {
  Put("proc/self/cgroup", "5:memory:/slurm/job_7\n3:cpu,cpuacct:/slurm");
  Put("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", std::to_string(300 << 20));
  Put("sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_quota_us", "100000");
  Put("sys/fs/cgroup/cpu,cpuacct/slurm/cpu.cfs_period_us", "100000");
  EXPECT_EQ(Detect().threads, 1);
  ExpectJustUnder(300);
}

TEST_F(ResourcesTest, KeepsToASlurmAllocation) {
  setenv("SLURM_CPUS_ON_NODE", "3", 1);
  setenv("SLURM_MEM_PER_NODE", "0", 1);  // All of the node.
  setenv("SLURM_MEM_PER_CPU", "200", 1);
  ExpectJustUnder(600);
  setenv("SLURM_MEM_PER_NODE", "100", 1);  // Of the allocation that ran sbatch.
  ExpectJustUnder(600);
  setenv("SLURM_CPUS_PER_TASK", "1", 1);
  EXPECT_EQ(Detect().threads, 1);
  unsetenv("SLURM_MEM_PER_CPU");
  setenv("SLURM_MEM_PER_NODE", "500", 1);
  ExpectJustUnder(500);
}

TEST_F(ResourcesTest, LeavesRoomUnderACgroupsLimitOnThreads) {
  const auto threads = [&] { return KeepToHardLimits({64, 1 << 30}, 15, root_.path()).threads; };
  Put("proc/self/cgroup", "0::/user.slice");
  Put("sys/fs/cgroup/user.slice/pids.max", "max");
  EXPECT_EQ(threads(), 64);
  Put("sys/fs/cgroup/user.slice/pids.max", "50");
  Put("sys/fs/cgroup/user.slice/pids.current", "30");
  EXPECT_EQ(threads(), 5);
  Put("sys/fs/cgroup/user.slice/pids.current", "49");
  EXPECT_EQ(threads(), 1);
}

TEST_F(ResourcesTest, KeepsToTheAffinity) {
  std::thread([&] {
    cpu_set_t one = {};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    EXPECT_EQ(Detect().threads, 1);
  }).join();
}

}  // namespace
}  // namespace percolab
