// The bytes of a checkpoint: a header, and then the engine's state in pieces of 1 MiB. Each of
// these is followed by a checksum that also depends on all before it, and is checked before it is
// used.
#ifndef WORKER_CHECKPOINTS_FILE_H_
#define WORKER_CHECKPOINTS_FILE_H_

#include <cstdint>
#include <span>

#include "absl/status/statusor.h"
#include "common/physics/lattice.h"
#include "worker/engine/archive.h"

namespace percolab {

struct CheckpointHeader {
  uint64_t version = 0;  // The digests below.
  uint64_t replica = 0;
  uint64_t steps = 0;  // That the engine has taken.
  double processor_seconds = 0;
  uint64_t state_bytes = 0;
};

// Of this program's version, and of how its engine lays out a replica with the usual tuning.
uint64_t VersionDigest();
uint64_t ReplicaDigest(const LatticeSpec& spec, std::span<const uint32_t> sizes);

uint64_t CountStateBytes(const Checkpoints::Transfer& transfer);

// If it fails, errno says why.
bool WriteCheckpoint(int fd, const CheckpointHeader& header, const Checkpoints::Transfer& transfer);

// Call these in turn. An error is DataLoss, or Unavailable if the system could not read.
absl::StatusOr<CheckpointHeader> ReadCheckpointHeader(int fd);
absl::Status ReadCheckpointState(int fd, const CheckpointHeader& header,
                                 const Checkpoints::Transfer& transfer);

}  // namespace percolab

#endif  // WORKER_CHECKPOINTS_FILE_H_
