// The vector layer: the few operations that Highway lacks or is slow at. All intrinsics live in
// the simd_*.inc files.
// Like every -inl.h file, this one is included once for each code path.
#if defined(WORKER_ENGINE_KERNELS_SIMD_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_SIMD_INL_H_
#undef WORKER_ENGINE_KERNELS_SIMD_INL_H_
#else
#define WORKER_ENGINE_KERNELS_SIMD_INL_H_
#endif

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "hwy/highway.h"
#include "worker/engine/bits.h"
#include "worker/engine/kernels/mask_tables.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<uint32_t> kU32;
inline constexpr hn::ScalableTag<int32_t> kI32;
inline constexpr hn::ScalableTag<uint64_t> kU64;
using U32s = hn::Vec<decltype(kU32)>;
using U64s = hn::Vec<decltype(kU64)>;
using Mask = hn::Mask<decltype(kU32)>;
inline constexpr uint32_t kLanes = hn::MaxLanes(kU32);
inline constexpr uint32_t kWideLanes = hn::MaxLanes(kU64);

#define PERCOLAB_INLINE_LAMBDA __attribute__((always_inline)) HWY_ATTR

// The operations, each defined for every path:
//   CountBits(word), CountLanes(bits)
//   Extract(word, mask)       the masked bits, moved to the front
//   Deposit(bits, mask)       the reverse
//   MaskBits(mask)            lane i as bit i
//   Compress(v, bits)         the chosen lanes, moved to the front
//   Expand(v, bits)           the reverse; the other lanes are undefined
//   LanesBefore(bits)         for each chosen lane, how many chosen lanes come before it
//   MultiplyLow(a, b)         64-bit products of the lanes' low halves
//   HighToLow(v)              each lane's high half in its low half; the high half is undefined
//   StoreLow(v, out)          the lanes' low halves, packed
//   LoadToLow(in)             the reverse, with the high halves 0
//   ListRanks(chosen, lists...)
//                             for each bit of `chosen`, and for each list: its base plus the bits
//                             of its word up to and including that one
//   ListSubsetRanks(chosen, counted, base, out)
//                             the same but for the bit itself, and faster; for a subset of
//                             `counted`
// The lists may get up to 64 values, however few bits are chosen.

struct RankList {
  const uint64_t* word;  // In memory, from where a vector is filled at no cost.
  uint32_t base;
  uint32_t* out;
};

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE uint32_t CountBits(uint64_t word) { return CountBitsPlainly(word); }
HWY_INLINE uint32_t MaskBits(Mask mask) { return mask.bits & 1; }
HWY_INLINE uint32_t CountLanes(uint32_t bits) { return bits; }
HWY_INLINE U32s Compress(U32s v, uint32_t /*bits*/) { return v; }
HWY_INLINE U32s Expand(U32s v, uint32_t /*bits*/) { return v; }
HWY_INLINE U32s LanesBefore(uint32_t /*bits*/) { return hn::Zero(kU32); }
HWY_INLINE U64s MultiplyLow(U64s a, U64s b) { return U64s((a.raw & 0xffffffff) * b.raw); }
HWY_INLINE U64s HighToLow(U64s v) { return U64s(v.raw >> 32); }
HWY_INLINE void StoreLow(U64s v, void* out) {
  const auto low = static_cast<uint32_t>(v.raw);
  std::memcpy(out, &low, sizeof(low));
}
HWY_INLINE U64s LoadToLow(const void* in) {
  uint32_t low = 0;
  std::memcpy(&low, in, sizeof(low));
  return U64s(low);
}
#else
HWY_INLINE uint32_t CountBits(uint64_t word) { return __builtin_popcountll(word); }
HWY_INLINE uint32_t CountLanes(uint32_t bits) { return __builtin_popcount(bits); }
HWY_INLINE U64s MultiplyLow(U64s a, U64s b) {
  return hn::MulEven(hn::BitCast(kU32, a), hn::BitCast(kU32, b));
}
// A shuffle, because a shift would compete with the multiplier for its port.
HWY_INLINE U64s HighToLow(U64s v) {
  return hn::BitCast(kU64, hn::Shuffle2301(hn::BitCast(kU32, v)));
}

#endif

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3_DL
#include "worker/engine/kernels/simd_x86.inc"
#else
#include "worker/engine/kernels/simd_bit_loops.inc"
#endif
#if HWY_TARGET == HWY_NEON
#include "worker/engine/kernels/simd_neon.inc"
#endif

// Appends the chosen lanes to a list, and returns their number. Writes a whole vector.
HWY_INLINE uint32_t Append(U32s v, uint32_t bits, uint32_t* out) {
  hn::StoreU(Compress(v, bits), kU32, out);
  return CountLanes(bits);
}

HWY_INLINE U32s LoadBytes(const uint8_t* bytes) {
  return hn::PromoteTo(kU32, hn::LoadU(hn::Rebind<uint8_t, decltype(kU32)>(), bytes));
}

HWY_INLINE Mask IsFlagged(U32s v) {
  return hn::RebindMask(kU32, hn::BitCast(kI32, v) < hn::Zero(kI32));
}

// Fills one vector past a list's end, so that a loop over it needs no special last round.
HWY_INLINE void Pad(uint32_t* end, uint32_t value) { hn::StoreU(hn::Set(kU32, value), kU32, end); }

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
