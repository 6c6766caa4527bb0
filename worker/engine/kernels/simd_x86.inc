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
// Writes a list's ranks one byte of the word after another.
class ByteRanker {
 public:
  HWY_INLINE explicit ByteRanker(const RankList& list)
      : byte_(reinterpret_cast<const uint8_t*>(list.word)),
        base_(hn::Set(kU32, list.base)),
        out_(list.out) {}

  HWY_INLINE void Write(U32s positions, size_t done) {
    const __m256i up_to = Widen(kMaskTables.up_to[*byte_++]).raw;
    hn::StoreU(base_ + U32s{_mm256_permutevar8x32_epi32(up_to, positions.raw)}, kU32, out_ + done);
    base_ += U32s{_mm256_permutevar8x32_epi32(up_to, _mm256_set1_epi32(7))};
  }

 private:
  const uint8_t* byte_;
  U32s base_;
  uint32_t* out_;
};
template <typename... Rankers>
HWY_INLINE void RankByBytes(uint64_t chosen, Rankers... rankers) {
  size_t done = 0;
#pragma GCC unroll 8
  for (int byte = 0; byte < 8; ++byte, chosen >>= 8) {
    (rankers.Write(Widen(kMaskTables.positions[chosen & 255]), done), ...);
    done += CountBits(chosen & 255);
  }
}
// Either way the work is fixed: what is spare costs less than a mispredicted end of a loop.
template <typename... Lists>
HWY_INLINE void ListRanks(uint64_t chosen, Lists... lists) {
  if (CountBits(chosen) > 8) return RankByBytes(chosen, ByteRanker(lists)...);
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i, chosen = _blsr_u64(chosen))
    ((lists.out[i] = lists.base + CountBits(*lists.word & _blsmsk_u64(chosen))), ...);
}

#else

HWY_INLINE uint32_t MaskBits(Mask mask) {
  // If GCC 12 fuses a comparison with this widening, it may spill 16 bits and read 32 back.
  asm("" : "+k"(mask.raw));
  return mask.raw;
}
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

// Numbers below 256, one for each bit of a word, in order.
class ByteList {
 public:
  HWY_INLINE ByteList(__m512i for_each_position, uint64_t word)
      : bytes_(_mm512_mask_compress_epi8(for_each_position, word, for_each_position)) {}

  // Writes the next 16, each plus `base`.
  HWY_INLINE void Write(U32s base, uint32_t*& out) {
    hn::StoreU(base + U32s{_mm512_cvtepu8_epi32(_mm512_castsi512_si128(bytes_))}, kU32, out);
    bytes_ = _mm512_alignr_epi32(bytes_, bytes_, 4);
    out += 16;
  }

 private:
  __m512i bytes_;
};

HWY_INLINE __m512i EachPosition() { return hn::Iota(hn::ScalableTag<uint8_t>(), 0).raw; }

// For each position: the word's bits in the bytes before, plus those in its own up to itself.
HWY_INLINE __m512i BitsUpToEachPosition(const uint64_t* word) {
  const __m512i copies = _mm512_set1_epi64(static_cast<int64_t>(*word));  // One for each byte.
  const __m512i byte_starts = EachPosition() & _mm512_set1_epi8(~7);
  const __m512i bytes_before = _mm512_set_epi64(0xffffffffffffff, 0xffffffffffff, 0xffffffffff,
                                                0xffffffff, 0xffffff, 0xffff, 0xff, 0);
  const __m512i before = _mm512_multishift_epi64_epi8(_mm512_setzero_si512(),
                                                      _mm512_popcnt_epi64(copies & bytes_before));
  const __m512i own = _mm512_multishift_epi64_epi8(byte_starts, copies);
  return _mm512_add_epi8(before, _mm512_popcnt_epi8(own & _mm512_set1_epi64(0xff7f3f1f0f070301)));
}

// Both write more than they must where that saves a mispredicted branch.
HWY_INLINE void ListSubsetRanks(uint64_t chosen, uint64_t counted, uint32_t base, uint32_t* out) {
  ByteList ranks(EachPosition(), _pext_u64(chosen, counted));
  const uint32_t* end = out + (CountBits(chosen) > 32 ? 64 : CountBits(chosen));
  do {
    ranks.Write(hn::Set(kU32, base), out);
  } while (out < end);
}
HWY_INLINE void WriteRanks(uint64_t chosen, RankList list) {
  ByteList ranks(BitsUpToEachPosition(list.word), chosen);
  const auto write_32 = [&]() PERCOLAB_INLINE_LAMBDA {
    for (int i = 0; i < 2; ++i) ranks.Write(hn::Set(kU32, list.base), list.out);
  };
  write_32();
  if (CountBits(chosen) > 32) write_32();
}
template <typename... Lists>
HWY_INLINE void ListRanks(uint64_t chosen, Lists... lists) {
  (WriteRanks(chosen, lists), ...);
}

#endif
