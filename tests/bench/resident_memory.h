// How far this process's resident memory has risen.
#ifndef TESTS_BENCH_RESIDENT_MEMORY_H_
#define TESTS_BENCH_RESIDENT_MEMORY_H_

#include <cstdint>
#include <fstream>
#include <string>

namespace percolab {

class ResidentMemory {
 public:
  // The peak, less what was resident when this was made.
  uint64_t Rise() const { return StatusBytes("VmHWM:") - start_; }

 private:
  static uint64_t StatusBytes(const std::string& field) {
    std::ifstream status("/proc/self/status");
    uint64_t kibibytes = 0;
    for (std::string word; status >> word;) {
      if (word == field) status >> kibibytes;
    }
    return kibibytes << 10;
  }

  uint64_t start_ = StatusBytes("VmRSS:");
};

}  // namespace percolab

#endif  // TESTS_BENCH_RESIDENT_MEMORY_H_
