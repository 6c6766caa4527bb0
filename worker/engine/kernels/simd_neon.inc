// Part of simd-inl.h: the NEON of 64-bit ARM.

HWY_INLINE U32s Widen(const std::array<uint8_t, 8>& bytes) {
  return U32s(vmovl_u16(vget_low_u16(vmovl_u8(vld1_u8(bytes.data())))));
}

HWY_INLINE uint32_t MaskBits(Mask mask) { return vaddvq_u32(mask.raw & uint32x4_t{1, 2, 4, 8}); }

// Lane i of the result is lane `from[i]`, of which only the four bytes' numbers are needed.
HWY_INLINE U32s Permute(U32s v, U32s from) {
  const uint32x4_t bytes = from.raw * 0x04040404 + 0x03020100;
  return U32s(
      vreinterpretq_u32_u8(vqtbl1q_u8(vreinterpretq_u8_u32(v.raw), vreinterpretq_u8_u32(bytes))));
}

HWY_INLINE U32s Compress(U32s v, uint32_t bits) {
  return Permute(v, Widen(kMaskTables.positions[bits]));
}
HWY_INLINE U32s LanesBefore(uint32_t bits) { return Widen(kMaskTables.below[bits]); }
HWY_INLINE U32s Expand(U32s v, uint32_t bits) { return Permute(v, LanesBefore(bits)); }

HWY_INLINE void StoreLow(U64s v, void* out) {
  vst1_u8(static_cast<uint8_t*>(out), vreinterpret_u8_u32(vmovn_u64(v.raw)));
}
HWY_INLINE U64s LoadToLow(const void* in) {
  return U64s(vmovl_u32(vreinterpret_u32_u8(vld1_u8(static_cast<const uint8_t*>(in)))));
}
