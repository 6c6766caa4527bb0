// What a worker must show to join: the same protocol, the same engine, and the right answers for a
// few small replicas. That keeps a miscompiled engine or a faulty processor out of the sums.
#ifndef PROTO_KNOWN_ANSWERS_H_
#define PROTO_KNOWN_ANSWERS_H_

#include <cstdint>
#include <span>

#include "proto/lattice.h"
#include "proto/record.h"

namespace percolab {

inline constexpr uint32_t kProtocolVersion = 1;
inline constexpr uint32_t kMaxWorkerThreads = 4096;

struct KnownAnswer {
  LatticeSpec spec;
  uint32_t size;
  uint64_t digest;
};

// These change only with kEngineVersion.
std::span<const KnownAnswer> KnownAnswers();

// A hash of every number in `record`.
uint64_t Digest(const Record& record, int dim);

}  // namespace percolab

#endif  // PROTO_KNOWN_ANSWERS_H_
