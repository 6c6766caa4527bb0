// One replica's integers at one lattice size. docs/observables.md defines each of them.
#ifndef PROTO_RECORD_H_
#define PROTO_RECORD_H_

#include <cstdint>
#include <vector>

namespace percolab {

using Uint128 = __uint128_t;

struct Record {
  uint32_t size = 0;  // L
  uint64_t occupied = 0;
  uint64_t clusters = 0;
  uint64_t clusters_open = 0;
  uint64_t smax = 0;
  uint64_t smax_open = 0;
  Uint128 sum_s2 = 0;
  uint64_t n_inf = 0;
  uint64_t n_wrap = 0;
  uint32_t wrap_axes = 0;
  uint32_t span_axes = 0;
  // Entry k counts the periodic clusters of at least 2^k sites. No trailing zeros.
  std::vector<uint64_t> n_s;

  bool operator==(const Record&) const = default;
};

}  // namespace percolab

#endif  // PROTO_RECORD_H_
