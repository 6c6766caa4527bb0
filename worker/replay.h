// Replicas, grown without a server exactly as a job grows them.
#ifndef WORKER_REPLAY_H_
#define WORKER_REPLAY_H_

#include <cstdint>
#include <optional>
#include <ostream>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "common/physics/lattice.h"
#include "worker/engine/code_path.h"

namespace percolab {

// Writes each size's record to `out` as one line of JSON, as soon as it is known. Unless
// `lattice_file` is empty, first writes the largest lattice there as a NumPy array; a failure
// leaves an older file of that name as it was. `sizes` are as Engine::Grow requires them.
// With `last_replica` it goes on from spec.replica to that one, and each line names its replica.
absl::Status Replay(LatticeSpec spec, std::optional<uint64_t> last_replica,
                    std::span<const uint32_t> sizes, CodePath path, const std::string& lattice_file,
                    std::ostream& out);

}  // namespace percolab

#endif  // WORKER_REPLAY_H_
