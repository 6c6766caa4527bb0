// What one replica costs the engine. Here, because the server fits leases to workers with it and
// the client quotes it in a dry run.
#ifndef COMMON_PHYSICS_COST_H_
#define COMMON_PHYSICS_COST_H_

#include <cstdint>
#include <span>

#include "common/physics/model.h"

namespace percolab {

// The engine keeps this much of the plans of its steps from one replica to the next.
inline constexpr uint64_t kKeptPlanBytes = 4 << 20;

// An upper bound on the bytes that one engine holds while it grows a lattice to `largest_size`.
// For large lattices it is at most twice the truth.
uint64_t ReplicaBytes(const Model& model, double p, uint32_t largest_size);

// Rough seconds on one core for one replica measured at `sizes` (ascending, not empty): a first
// guess, for use until a real rate is known.
double ReplicaSeconds(const Model& model, double p, std::span<const uint32_t> sizes);

}  // namespace percolab

#endif  // COMMON_PHYSICS_COST_H_
