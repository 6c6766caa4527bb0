// Part of simd-inl.h: the operations on words, for processors without pext and pdep.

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
