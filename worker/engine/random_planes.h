// A replica's random numbers, as planes of bits. The mapping from a position to its draw is given
// in docs/engine.md; changing it changes every seed's lattice, and so kEngineVersion.
#ifndef WORKER_ENGINE_RANDOM_PLANES_H_
#define WORKER_ENGINE_RANDOM_PLANES_H_

#include <array>
#include <cstdint>

#include "common/physics/lattice.h"
#include "worker/engine/kernels/kernels.h"
#include "worker/engine/plane_source.h"

namespace percolab {

class RandomPlanes final : public PlaneSource {
 public:
  explicit RandomPlanes(const Kernels& kernels) : kernels_(kernels) {}

  // Begins a replica.
  void Start(const LatticeSpec& spec);

  void Draw(uint32_t level, int axis, int layer, BitPlane& bits) override;

 private:
  PhiloxStream Stream(uint32_t address, uint32_t part) const;
  void DrawFromRegister(uint32_t sites, uint64_t* words);

  const Kernels& kernels_;
  LatticeSpec spec_;
  uint64_t threshold_ = 0;
  std::array<uint32_t, 4> identity_{};  // The replica's Philox key, and half of its counters.
  Buffer<uint32_t> register_;           // The latest words of the shift register.
  size_t register_end_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_RANDOM_PLANES_H_
