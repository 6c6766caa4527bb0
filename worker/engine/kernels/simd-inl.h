// The vector layer: the few operations that Highway lacks or is slow at. All intrinsics live here.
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

// The operations, each defined below for every path:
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
// Both take the mask one stretch of set bits at a time.
HWY_INLINE uint64_t Extract(uint64_t word, uint64_t mask) {
  uint64_t bits = 0;
  for (int filled = 0; mask != 0;) {
    const int first = std::countr_zero(mask);
    const uint64_t stretch = mask & ~(mask + (mask & -mask));
    bits |= (word & stretch) >> first << filled;
    filled += std::bit_width(stretch) - first;
    mask ^= stretch;
  }
  return bits;
}
HWY_INLINE uint64_t Deposit(uint64_t bits, uint64_t mask) {
  uint64_t word = 0;
  while (bits != 0 && mask != 0) {
    const int first = std::countr_zero(mask);
    const uint64_t stretch = mask & ~(mask + (mask & -mask));
    word |= bits << first & stretch;
    bits = bits >> 1 >> (std::bit_width(stretch) - first - 1);
    mask ^= stretch;
  }
  return word;
}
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
HWY_INLINE void ListSubsetRanks(uint64_t chosen, uint64_t counted, uint32_t base, uint32_t* out) {
  for (; counted != 0; counted &= counted - 1) {
    *out = base++;
    out += (chosen & counted & -counted) != 0;
  }
}
template <typename... Lists>
HWY_INLINE void ListRanks(uint64_t chosen, Lists... lists) {
  for (; chosen != 0; chosen &= chosen - 1) {
    ((*lists.out++ = lists.base + CountBits(*lists.word & (chosen ^ (chosen - 1)))), ...);
  }
}

#else

HWY_INLINE uint32_t CountBits(uint64_t word) { return __builtin_popcountll(word); }
HWY_INLINE uint64_t Extract(uint64_t word, uint64_t mask) { return _pext_u64(word, mask); }
HWY_INLINE uint64_t Deposit(uint64_t bits, uint64_t mask) { return _pdep_u64(bits, mask); }
HWY_INLINE uint32_t CountLanes(uint32_t bits) { return __builtin_popcount(bits); }
HWY_INLINE U64s MultiplyLow(U64s a, U64s b) {
  return hn::MulEven(hn::BitCast(kU32, a), hn::BitCast(kU32, b));
}
// A shuffle, because a shift would compete with the multiplier for its port.
HWY_INLINE U64s HighToLow(U64s v) {
  return hn::BitCast(kU64, hn::Shuffle2301(hn::BitCast(kU32, v)));
}

#endif
#if HWY_TARGET == HWY_AVX2

// For each 8-bit mask: the positions of its bits, and for each position the bits below it.
struct MaskTables {
  std::array<std::array<uint8_t, 8>, 256> positions{};
  std::array<std::array<uint8_t, 8>, 256> below{};

  constexpr MaskTables() {
    for (int mask = 0; mask < 256; ++mask) {
      for (uint8_t bit = 0, count = 0; bit < 8; ++bit) {
        below[mask][bit] = count;
        if (mask >> bit & 1) positions[mask][count++] = bit;
      }
    }
  }
};
inline constexpr MaskTables kMaskTables;

HWY_INLINE U32s Widen(const std::array<uint8_t, 8>& bytes) {
  return U32s{_mm256_cvtepu8_epi32(_mm_loadu_si64(bytes.data()))};
}
HWY_INLINE uint32_t MaskBits(Mask mask) {
  return _mm256_movemask_ps(_mm256_castsi256_ps(mask.raw));
}
HWY_INLINE U32s Compress(U32s v, uint32_t bits) {
  return U32s{_mm256_permutevar8x32_epi32(v.raw, Widen(kMaskTables.positions[bits]).raw)};
}
HWY_INLINE U32s LanesBefore(uint32_t bits) { return Widen(kMaskTables.below[bits]); }
HWY_INLINE U32s Expand(U32s v, uint32_t bits) {
  return U32s{_mm256_permutevar8x32_epi32(v.raw, LanesBefore(bits).raw)};
}
HWY_INLINE void StoreLow(U64s v, void* out) {
  const __m256i packed = Compress(hn::BitCast(kU32, v), 0b01010101).raw;
  _mm_storeu_si128(static_cast<__m128i*>(out), _mm256_castsi256_si128(packed));
}
HWY_INLINE U64s LoadToLow(const void* in) {
  return U64s{_mm256_cvtepu32_epi64(_mm_loadu_si128(static_cast<const __m128i*>(in)))};
}
HWY_INLINE void ListSubsetRanks(uint64_t chosen, uint64_t counted, uint32_t base, uint32_t* out) {
  // Processors before Zen 3 are slow at pext, most of all with the full words of the bond model.
  uint64_t packed = ~counted == 0 ? chosen : _pext_u64(chosen, counted);
  U32s first = hn::Set(kU32, base);
  do {
#pragma GCC unroll 4
    for (int byte = 0; byte < 4; ++byte, packed >>= 8, first += hn::Set(kU32, 8)) {
      hn::StoreU(first + Widen(kMaskTables.positions[packed & 255]), kU32, out);
      out += CountBits(packed & 255);
    }
  } while (packed != 0);
}
template <typename... Lists>
HWY_INLINE void ListRanks(uint64_t chosen, Lists... lists) {
  // Eight at a time, needed or not: the spare work is cheaper than a mispredicted branch.
  do {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i, chosen = _blsr_u64(chosen)) {
      ((*lists.out++ = lists.base + CountBits(*lists.word & _blsmsk_u64(chosen))), ...);
    }
  } while (chosen != 0);
}

#elif HWY_TARGET == HWY_AVX3_DL

HWY_INLINE uint32_t MaskBits(Mask mask) { return mask.raw; }
HWY_INLINE U32s Compress(U32s v, uint32_t bits) {
  return U32s{_mm512_mask_compress_epi32(v.raw, bits, v.raw)};
}
HWY_INLINE U32s Expand(U32s v, uint32_t bits) {
  return U32s{_mm512_mask_expand_epi32(v.raw, bits, v.raw)};
}
HWY_INLINE U32s LanesBefore(uint32_t bits) { return Expand(hn::Iota(kU32, 0), bits); }
HWY_INLINE void StoreLow(U64s v, void* out) { _mm512_mask_cvtepi64_storeu_epi32(out, 255, v.raw); }
HWY_INLINE U64s LoadToLow(const void* in) {
  return U64s{_mm512_cvtepu32_epi64(_mm256_loadu_epi32(in))};
}

// The positions of a word's bits, handed out 16 at a time.
class BitPositions {
 public:
  HWY_INLINE explicit BitPositions(uint64_t word) {
    const __m512i all = _mm512_set_epi64(0x3f3e3d3c3b3a3938, 0x3736353433323130, 0x2f2e2d2c2b2a2928,
                                         0x2726252423222120, 0x1f1e1d1c1b1a1918, 0x1716151413121110,
                                         0x0f0e0d0c0b0a0908, 0x0706050403020100);
    bytes_ = _mm512_mask_compress_epi8(all, word, all);
  }
  HWY_INLINE U32s Next() {
    const U32s next{_mm512_cvtepu8_epi32(_mm512_castsi512_si128(bytes_))};
    bytes_ = _mm512_alignr_epi32(bytes_, bytes_, 4);
    return next;
  }

 private:
  __m512i bytes_;
};

HWY_INLINE void ListSubsetRanks(uint64_t chosen, uint64_t counted, uint32_t base, uint32_t* out) {
  BitPositions ranks(_pext_u64(chosen, counted));
  const U32s first = hn::Set(kU32, base);
  // Where runs are dense, as in the bond model, a fixed length saves a mispredicted branch.
  const uint32_t* end = out + (CountBits(chosen) > 32 ? 64 : CountBits(chosen));
  do {
    hn::StoreU(first + ranks.Next(), kU32, out);
    out += 16;
  } while (out < end);
}
// Each half of the word is counted apart, under its own mask.
HWY_INLINE U32s Ranks(const RankList& list, U32s low_above, U32s high_up_to) {
  uint32_t halves[2];
  std::memcpy(&halves[0], list.word, 4);
  std::memcpy(&halves[1], reinterpret_cast<const char*>(list.word) + 4, 4);
  return hn::Set(kU32, list.base) +
         hn::PopulationCount(hn::AndNot(low_above, hn::Set(kU32, halves[0]))) +
         hn::PopulationCount(high_up_to & hn::Set(kU32, halves[1]));
}
template <typename... Lists>
HWY_INLINE void ListRanks(uint64_t chosen, Lists... lists) {
  BitPositions positions(chosen);
  uint32_t done = 0;
  do {
    const U32s bit = positions.Next();  // A shift by 32 or more gives 0.
    const U32s low_above = hn::Set(kU32, ~1u) << bit;
    const U32s high_up_to = hn::Set(kU32, ~0u) >> (hn::Set(kU32, 63) - bit);
    (hn::StoreU(Ranks(lists, low_above, high_up_to), kU32, lists.out + done), ...);
    done += 16;
  } while (done < CountBits(chosen));
}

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
