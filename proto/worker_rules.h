// What the server asks of a worker, beside the known answers.
#ifndef PROTO_WORKER_RULES_H_
#define PROTO_WORKER_RULES_H_

#include <cstdint>

namespace percolab {

inline constexpr uint32_t kProtocolVersion = 1;
inline constexpr uint32_t kMaxWorkerThreads = 4096;

}  // namespace percolab

#endif  // PROTO_WORKER_RULES_H_
