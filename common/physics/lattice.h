// What names one replica's lattice.
#ifndef COMMON_PHYSICS_LATTICE_H_
#define COMMON_PHYSICS_LATTICE_H_

#include <cstdint>

#include "common/physics/model.h"

namespace percolab {

// Changes whenever a seed's lattice would. Jobs store it, and workers join by it.
inline constexpr uint32_t kEngineVersion = 1;

enum class Rng { kPhilox, kZiff };

inline const char* RngName(Rng rng) { return rng == Rng::kPhilox ? "philox" : "ziff"; }

// A replica's lattice depends on these values and on nothing else.
struct LatticeSpec {
  Model model = {};
  Rng rng = Rng::kPhilox;
  double p = 0;
  uint64_t seed = 0;
  uint64_t replica = 0;
};

}  // namespace percolab

#endif  // COMMON_PHYSICS_LATTICE_H_
