// What the records need to know about a set of clusters, without the clusters.
#ifndef WORKER_ENGINE_TALLY_H_
#define WORKER_ENGINE_TALLY_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

#include "proto/record.h"

namespace percolab {

// Every size given to a tally is at least 1.
struct Tally {
  std::array<uint64_t, 64> bins{};  // Bin k counts the clusters of 2^k to 2^(k+1) - 1 sites.
  Uint128 sum_s2 = 0;
  uint64_t largest = 0;

  static int Bin(uint64_t size) { return 63 - std::countl_zero(size | 1); }

  void Add(uint64_t size) {
    ++bins[Bin(size)];
    sum_s2 += Uint128{size} * size;
    largest = std::max(largest, size);
  }

  // A cluster counted before gains sites; `gain` may be 0.
  void Grow(uint64_t size, uint64_t gain) {
    Remove(size);
    Add(size + gain);
  }

  // Two clusters counted before become one.
  void Merge(uint64_t size, uint64_t other_size) {
    Remove(other_size);
    Grow(size, other_size);
  }

  void Add(const Tally& other) {
    for (size_t k = 0; k < bins.size(); ++k) bins[k] += other.bins[k];
    sum_s2 += other.sum_s2;
    largest = std::max(largest, other.largest);
  }

  uint64_t Clusters() const { return std::accumulate(bins.begin(), bins.end(), uint64_t{0}); }

 private:
  // Leaves `largest` alone, so something at least as large must be added next.
  void Remove(uint64_t size) {
    --bins[Bin(size)];
    sum_s2 -= Uint128{size} * size;
  }
};

}  // namespace percolab

#endif  // WORKER_ENGINE_TALLY_H_
