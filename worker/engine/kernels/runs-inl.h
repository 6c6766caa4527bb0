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

// A vector of consecutive half words, from number `half` on, each with bit i moved to bit 2i.
HWY_INLINE U64s SpreadHalves(const uint64_t* words, uint32_t half) {
  U64s v = LoadToLow(reinterpret_cast<const uint8_t*>(words) + 4 * half);
  v = (v | hn::ShiftLeft<16>(v)) & hn::Set(kU64, 0x0000ffff0000ffff);
  v = (v | hn::ShiftLeft<8>(v)) & hn::Set(kU64, 0x00ff00ff00ff00ff);
  v = (v | hn::ShiftLeft<4>(v)) & hn::Set(kU64, 0x0f0f0f0f0f0f0f0f);
  v = (v | hn::ShiftLeft<2>(v)) & hn::Set(kU64, 0x3333333333333333);
  return (v | hn::ShiftLeft<1>(v)) & hn::Set(kU64, 0x5555555555555555);
}

inline uint64_t CountPlaneBits(const uint64_t* bits, size_t words) {
  uint64_t count = 0;
  for (size_t word = 0; word < words; ++word) count += CountBits(bits[word]);
  return count;
}

// The open links of a vector of words, as if the first sites of each period had them too.
HWY_INLINE U64s OpenLinks(const Direction& direction, size_t word) {
  const auto open = [&](const Direction::Links& links) HWY_ATTR {
    return hn::LoadU(kU64, links.gate + word) &
           ReadWords(links.far_present + word, -ptrdiff_t{direction.stride});
  };
  const U64s front = open(direction.front);
  return direction.back.gate == nullptr ? front : front | open(direction.back);
}

inline uint32_t FindRuns(const Direction& along_rows, uint32_t sites, uint64_t* starts,
                         uint32_t* before) {
  const Direction direction = along_rows;
  const uint64_t* front = direction.front.far_present;
  const uint64_t* back = direction.back.gate != nullptr ? direction.back.far_present : front;
  const size_t words = WordsFor(sites);
  for (size_t word = 0; word < words; word += kWideLanes) {
    const U64s present = hn::LoadU(kU64, front + word) | hn::LoadU(kU64, back + word);
    hn::StoreU(hn::AndNot(OpenLinks(direction, word), present), kU64, starts + word);
  }
  for (uint32_t row = 0; row < sites; row += direction.period) {
    starts[row / 64] |= (front[row / 64] | back[row / 64]) & uint64_t{1} << row % 64;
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

// Looks up each run's label, in place.
HWY_INLINE void ToLabels(const uint32_t* labels, uint32_t* runs, size_t count) {
  Pad(runs + count, 0);
  for (size_t i = 0; i < count; i += kLanes) {
    const auto indices = hn::BitCast(kI32, hn::LoadU(kU32, runs + i));
    hn::StoreU(hn::GatherIndex(kU32, labels, indices), kU32, runs + i);
  }
}

inline size_t Probe(const LabelledPlane& plane, std::span<const uint32_t> positions, Hit* hits) {
  size_t count = 0;
  for (uint32_t index = 0; index < positions.size(); ++index) {
    hits[count].index = index;
    count += TestBit(plane.present, positions[index]);
  }
  for (Hit& hit : std::span(hits, count)) {
    const uint32_t site = positions[hit.index];
    const uint32_t in_word = CountBits(plane.starts[site / 64] << (63 - site % 64));
    hit.label = plane.labels[plane.before[site / 64] + in_word - 1];
  }
  return count;
}

inline size_t ListSeam(const LabelledPlane& plane, uint32_t first, const OppositeRows& opposite,
                       uint32_t* labels, uint32_t* anchors) {
  size_t count = 0;
  uint32_t site = first;
  uint32_t run =
      plane.before[site / 64] + CountBits(plane.starts[site / 64] << 1 << (63 - site % 64)) - 1;
  for (const uint32_t offset : opposite.offsets) {
    for (uint32_t done = 0; done < opposite.length; done += 64) {
      const uint32_t length = std::min(64u, opposite.length - done);
      const uint64_t present = ReadBits(plane.present, site) & LowBits(length);
      const uint64_t starts = ReadBits(plane.starts, site) & LowBits(length);
      uint32_t* const runs = labels + count;
      uint64_t open = 0;
      for (uint32_t lane = 0; lane < length; lane += kLanes) {
        const U32s values = hn::LoadU(kU32, opposite.anchors + offset + done + lane);
        const uint32_t chosen = MaskBits(values != hn::Zero(kU32)) & present >> lane;
        count += Append(values, chosen, anchors + count);
        open |= uint64_t{chosen} << lane;
      }
      ListRanks(open, RankList{&starts, run, runs});
      run += CountBits(starts);
      site += length;
    }
  }
  ToLabels(plane.labels, labels, count);
  return count;
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
