// Adds clusters to a tally one by one, at the speed of adding them in vectors.
#ifndef WORKER_ENGINE_SIZE_COUNTER_H_
#define WORKER_ENGINE_SIZE_COUNTER_H_

#include <array>
#include <cstdint>

#include "worker/engine/kernels/kernels.h"
#include "worker/engine/tally.h"

namespace percolab {

// The tally is complete once the counter is gone.
class SizeCounter {
 public:
  SizeCounter(const Kernels& kernels, Tally& tally) : kernels_(kernels), tally_(tally) {}
  SizeCounter(const SizeCounter&) = delete;
  ~SizeCounter() { Flush(); }

  // A size of 0 means no cluster.
  void Add(uint64_t size) {
    if (size >= kMassFlag) [[unlikely]]
      return tally_.Add(size);
    sizes_[count_] = static_cast<uint32_t>(size);
    count_ += size != 0;
    if (count_ == kBatch) [[unlikely]]
      Flush();
  }

  void AddAll(std::span<const uint32_t> sizes) { kernels_.tally_masses(sizes, tally_); }

 private:
  static constexpr size_t kBatch = 1024;

  void Flush() {
    kernels_.tally_masses({sizes_.data(), count_}, tally_);
    count_ = 0;
  }

  const Kernels& kernels_;
  Tally& tally_;
  size_t count_ = 0;
  std::array<uint32_t, kBatch + 16> sizes_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_SIZE_COUNTER_H_
