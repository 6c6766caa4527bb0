// How much of this machine a worker may use.
#ifndef WORKER_RESOURCES_H_
#define WORKER_RESOURCES_H_

#include <cstdint>
#include <string>

namespace percolab {

struct Resources {
  uint32_t threads;
  uint64_t memory_bytes;  // For replicas.
};

// The least of the CPU affinity, the RAM, every enclosing cgroup's limits (v1 or v2) and the Slurm
// allocation. The memory is 3/4 of the RAM at most, and leaves room for the worker itself under a
// limit. `root` stands for "/" in front of /proc and /sys.
Resources DetectResources(const std::string& root = "");

}  // namespace percolab

#endif  // WORKER_RESOURCES_H_
