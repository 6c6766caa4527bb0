// Planes of bits: cutting them into runs, moving them, and looking sites up in them.
#if defined(WORKER_ENGINE_KERNELS_RUNS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_RUNS_INL_H_
#undef WORKER_ENGINE_KERNELS_RUNS_INL_H_
#else
#define WORKER_ENGINE_KERNELS_RUNS_INL_H_
#endif

#include <algorithm>

#include "worker/engine/bit_plane.h"
#include "worker/engine/kernels/kernels.h"
#include "worker/engine/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

// ReadBits for a vector of consecutive words.
HWY_INLINE U64s ReadWords(const uint64_t* words, ptrdiff_t bit) {
  const uint64_t* at = words + (bit >> 6);
  const int shift = static_cast<int>(bit & 63);
  return hn::ShiftRightSame(hn::LoadU(kU64, at), shift) |
         hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(kU64, at + 1)), 63 - shift);
}

inline uint64_t CountPlaneBits(const uint64_t* bits, size_t words) {
  uint64_t count = 0;
  for (size_t word = 0; word < words; ++word) count += CountBits(bits[word]);
  return count;
}

inline uint32_t FindRuns(const uint64_t* present, const uint64_t* gate, uint32_t sites,
                         uint32_t row_length, uint64_t* starts, uint32_t* before) {
  const size_t words = WordsFor(sites);
  for (size_t word = 0; word < words; word += kWideLanes) {
    const U64s joined = hn::LoadU(kU64, gate + word) & ReadWords(present + word, -1);
    hn::StoreU(hn::AndNot(joined, hn::LoadU(kU64, present + word)), kU64, starts + word);
  }
  for (uint32_t row = 0; row < sites; row += row_length) {
    starts[row / 64] |= present[row / 64] & uint64_t{1} << row % 64;
  }
  uint32_t runs = 0;
  for (size_t word = 0; word < words; ++word) {
    before[word] = runs;
    runs += CountBits(starts[word]);
  }
  return runs;
}

inline void SpreadRows(const uint64_t* from, uint32_t row_length, std::span<const uint32_t> targets,
                       uint64_t* to) {
  ptrdiff_t source = 0;
  for (const uint32_t target : targets) {
    // Whole words are copied; then the first gets its old bits back, and the last is trimmed.
    const uint32_t lead = target % 64;
    const size_t words = WordsFor(lead + row_length);
    uint64_t* out = to + target / 64;
    const uint64_t first = out[0] | ReadBits(from, source) << lead;
    const uint64_t last = words == 1 ? first : ReadBits(from + words - 1, source - lead);
    for (size_t word = 1; word + 1 < words; word += kWideLanes) {
      hn::StoreU(ReadWords(from + word, source - lead), kU64, out + word);
    }
    hn::StoreU(hn::Zero(kU64), kU64, out + words);
    out[0] = first;
    out[words - 1] = last & LowBits((lead + row_length - 1) % 64 + 1);
    source += row_length;
  }
}

// Requires a present site.
HWY_INLINE uint32_t RunAt(const Runs& runs, uint32_t site) {
  return runs.before[site / 64] + CountBits(runs.starts[site / 64] << (63 - site % 64)) - 1;
}

inline size_t Probe(const Runs& runs, const uint32_t* labels, std::span<const uint32_t> positions,
                    Hit* hits) {
  size_t count = 0;
  for (uint32_t index = 0; index < positions.size(); ++index) {
    hits[count].index = index;
    count += TestBit(runs.present, positions[index]);
  }
  for (Hit& hit : std::span(hits, count)) hit.label = labels[RunAt(runs, positions[hit.index])];
  return count;
}

inline size_t ProbeRow(const Runs& runs, const uint32_t* labels, uint32_t first,
                       std::span<const uint32_t> wanted, Hit* hits) {
  size_t count = 0;
  for (uint32_t done = 0; done < wanted.size(); done += 64) {
    const size_t length = std::min<size_t>(64, wanted.size() - done);
    uint64_t found = 0;
    for (uint32_t lane = 0; lane < length; lane += kLanes) {
      const U32s values = hn::LoadU(kU32, wanted.data() + done + lane);
      found |= uint64_t{MaskBits(values != hn::Zero(kU32))} << lane;
    }
    found &= ReadBits(runs.present, first + done) & LowBits(length);
    for (; found != 0; found &= found - 1) {
      const uint32_t index = done + __builtin_ctzll(found);
      hits[count++] = {index, labels[RunAt(runs, first + index)]};
    }
  }
  return count;
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
