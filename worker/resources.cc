#include "worker/resources.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "proto/worker_rules.h"

namespace percolab {
namespace {

constexpr uint64_t kMebibyte = 1 << 20;
constexpr uint64_t kWorkerOwnBytes = 32 * kMebibyte;

// Limits are 0 where there is none.
void Tighten(uint64_t& value, uint64_t limit) {
  if (limit != 0) value = std::min(value, limit);
}

// 0 for "max", "-1" and all else that is no count.
uint64_t CountIn(const std::string& word) {
  uint64_t count = 0;
  return absl::SimpleAtoi(word, &count) ? count : 0;
}

uint64_t CountInVariable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? 0 : CountIn(value);
}

uint64_t CountInFile(const std::string& path, int word_index = 0) {
  std::ifstream file(path);
  std::string word;
  for (int i = 0; i <= word_index; ++i) file >> word;
  return CountIn(word);
}

uint64_t CoresOfQuota(uint64_t quota, uint64_t period) {
  return period == 0 ? 0 : (quota + period - 1) / period;
}

void ApplyCgroup(const std::string& dir, uint64_t& cores, uint64_t& bytes) {
  Tighten(cores, CoresOfQuota(CountInFile(dir + "/cpu.max"), CountInFile(dir + "/cpu.max", 1)));
  Tighten(cores, CoresOfQuota(CountInFile(dir + "/cpu.cfs_quota_us"),
                              CountInFile(dir + "/cpu.cfs_period_us")));
  for (const char* name : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
    Tighten(bytes, CountInFile(dir + name));
  }
}

void ApplyCgroups(const std::string& root, uint64_t& cores, uint64_t& bytes) {
  std::ifstream groups(root + "/proc/self/cgroup");
  // "0::/path" in v2; "4:cpu,cpuacct:/path" in v1, which mounts a tree for each such line.
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    const std::string mount = root + "/sys/fs/cgroup/" + fields[1];
    for (std::string path = fields[2] + "/"; path.find('/') != std::string::npos;) {
      path.resize(path.rfind('/'));
      ApplyCgroup(mount + path, cores, bytes);
    }
  }
}

uint64_t CoresOfAffinity() {
  std::array<cpu_set_t, 8> set;  // One holds only 1,024.
  return sched_getaffinity(0, sizeof set, set.data()) == 0 ? CPU_COUNT_S(sizeof set, set.data())
                                                           : 1;
}

}  // namespace

Resources DetectResources(const std::string& root) {
  uint64_t cores = std::min<uint64_t>(CoresOfAffinity(), kMaxWorkerThreads);
  uint64_t limit = UINT64_MAX;
  ApplyCgroups(root, cores, limit);

  const uint64_t node_cpus = CountInVariable("SLURM_CPUS_ON_NODE");
  uint64_t task_cpus = CountInVariable("SLURM_CPUS_PER_TASK");
  if (task_cpus == 0) task_cpus = node_cpus;
  Tighten(cores, node_cpus);
  Tighten(cores, task_cpus);
  Tighten(limit, CountInVariable("SLURM_MEM_PER_NODE") * kMebibyte);
  Tighten(limit,
          CountInVariable("SLURM_MEM_PER_CPU") * kMebibyte * std::max<uint64_t>(task_cpus, 1));

  const uint64_t ram = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  const uint64_t under_limit = limit - std::min(limit / 2, kWorkerOwnBytes + limit / 20);
  return {static_cast<uint32_t>(cores), std::min(ram / 4 * 3, under_limit)};
}

}  // namespace percolab
