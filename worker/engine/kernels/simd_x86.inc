// Part of simd-inl.h: AVX2 and AVX-512.

HWY_INLINE uint64_t Extract(uint64_t word, uint64_t mask) { return _pext_u64(word, mask); }
HWY_INLINE uint64_t Deposit(uint64_t bits, uint64_t mask) { return _pdep_u64(bits, mask); }

#if HWY_TARGET == HWY_AVX2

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
  // Eight at a time, needed or not: the spare work is cheaper than a mispredicted branch. With a
  // count, the processor learns of one sooner.
  auto left = static_cast<int>(CountBits(chosen));
  do {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i, chosen = _blsr_u64(chosen)) {
      ((*lists.out++ = lists.base + CountBits(*lists.word & _blsmsk_u64(chosen))), ...);
    }
  } while ((left -= 8) > 0);
}

#else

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
