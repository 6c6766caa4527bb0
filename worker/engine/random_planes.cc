#include "worker/engine/random_planes.h"

#include <algorithm>

#include "worker/engine/box.h"

namespace percolab {
namespace {

// The top two bits of counter word 1 say what a block is for.
enum Part : uint32_t { kFirstBits, kNextBits, kLowBits, kRegisterFill };

constexpr size_t kRegisterLength = kZiffTaps.back();
// The register moves back to the start of its array after this many draws at most.
constexpr size_t kRegisterStretch = 32768;

constexpr uint32_t Low(uint64_t value) { return static_cast<uint32_t>(value); }
constexpr uint32_t High(uint64_t value) { return value >> 32; }

}  // namespace

void RandomPlanes::Start(const LatticeSpec& spec) {
  spec_ = spec;
  threshold_ = DrawThreshold(spec.p);
  // Philox is a bijection, so no two replicas of one seed share an identity.
  const uint32_t kind = High(threshold_) | uint32_t{spec.model.kind() == Kind::kBond} << 1 |
                        uint32_t{spec.rng == Rng::kZiff} << 2 | spec.model.dim() << 8;
  const PhiloxStream by_seed{{Low(spec.seed), High(spec.seed)},
                             {High(spec.replica), Low(threshold_), kind}};
  kernels_.philox_blocks(by_seed, Low(spec.replica), 1, identity_.data());

  if (spec.rng == Rng::kZiff) {
    kernels_.philox_blocks(Stream(0, kRegisterFill), 0, kRegisterLength / 4 + 1,
                           register_.Reserve(kRegisterLength + kRegisterStretch));
    register_end_ = kRegisterLength;
  }
}

void RandomPlanes::Draw(uint32_t level, int axis, int layer, BitPlane& bits) {
  const uint32_t sites = Box::Plane(spec_.model.dim(), level, axis).Sites();
  if (High(threshold_) != 0) {  // p = 1.
    bits.Assign(sites, true);
    return;
  }
  uint64_t* words = bits.Reserve(sites);
  if (spec_.rng == Rng::kZiff) {
    DrawFromRegister(sites, words);
  } else {
    const uint32_t address = level | axis << 24 | layer << 27;
    kernels_.draw_philox(
        {Stream(address, kFirstBits), Stream(address, kNextBits), Stream(address, kLowBits)},
        Low(threshold_), sites, words);
  }
  ClearTail(words, sites);
}

PhiloxStream RandomPlanes::Stream(uint32_t address, uint32_t part) const {
  return {{identity_[0], identity_[1]}, {address | part << 30, identity_[2], identity_[3]}};
}

void RandomPlanes::DrawFromRegister(uint32_t sites, uint64_t* words) {
  for (size_t done = 0; done < sites; done += kRegisterStretch) {
    const size_t count = std::min(kRegisterStretch, sites - done);
    uint32_t* draws = register_.data();
    if (register_end_ + count > kRegisterLength + kRegisterStretch) {
      std::copy(draws + register_end_ - kRegisterLength, draws + register_end_, draws);
      register_end_ = kRegisterLength;
    }
    kernels_.draw_ziff(draws + register_end_, count, Low(threshold_), words + done / 64);
    register_end_ += count;
  }
}

}  // namespace percolab
