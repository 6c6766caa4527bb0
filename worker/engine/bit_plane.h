// One bit for each site of a plane, packed in the plane's own order with no gaps between rows.
#ifndef WORKER_ENGINE_BIT_PLANE_H_
#define WORKER_ENGINE_BIT_PLANE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "worker/engine/buffer.h"

namespace percolab {

constexpr size_t WordsFor(size_t bits) { return (bits + 63) / 64; }

// The lowest `count` bits, for a count of 1 to 64.
constexpr uint64_t LowBits(size_t count) { return ~uint64_t{0} >> (64 - count); }

inline bool TestBit(const uint64_t* words, size_t bit) { return words[bit / 64] >> (bit % 64) & 1; }

// The 64 bits from `bit` on, which may be as low as -64. Reads one word beyond them.
inline uint64_t ReadBits(const uint64_t* words, ptrdiff_t bit) {
  const uint64_t* at = words + (bit >> 6);
  return at[0] >> (bit & 63) | at[1] << 1 << (63 - (bit & 63));
}

// Clears the bits of the last word that lie beyond `bits` bits.
inline void ClearTail(uint64_t* words, size_t bits) {
  if (bits % 64 != 0) words[bits / 64] &= LowBits(bits % 64);
}

class BitPlane {
 public:
  // Makes room for `sites` bits of unspecified value. Word -1 reads as zero, so that the plane can
  // be shifted without a special first word.
  uint64_t* Reserve(size_t sites) {
    buffer_.Reserve(kLeadWords + WordsFor(sites))[kLeadWords - 1] = 0;
    return words();
  }

  uint64_t* Assign(size_t sites, bool value) {
    std::fill_n(Reserve(sites), WordsFor(sites), value ? ~uint64_t{0} : 0);
    ClearTail(words(), sites);
    return words();
  }

  // Require an earlier Reserve or Assign.
  uint64_t* words() { return buffer_.data() + kLeadWords; }
  const uint64_t* words() const { return buffer_.data() + kLeadWords; }

 private:
  static constexpr size_t kLeadWords = 8;  // A whole cache line, to keep the alignment.
  Buffer<uint64_t> buffer_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_BIT_PLANE_H_
