// The second half of a sweep: turns the forest into the next step's table. This is the paper's
// label recycling, done after every step.
#if defined(WORKER_ENGINE_KERNELS_RECYCLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_RECYCLE_INL_H_
#undef WORKER_ENGINE_KERNELS_RECYCLE_INL_H_
#else
#define WORKER_ENGINE_KERNELS_RECYCLE_INL_H_
#endif

#include <algorithm>

#include "worker/engine/bits.h"
#include "worker/engine/kernels/kernels.h"
#include "worker/engine/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

// The table is worked through this many entries at a time.
inline constexpr uint32_t kBatchEntries = 1024;

// Children are handled in groups of this many. About half of all entries are children, so each
// group prefetches one cache line of a later batch.
inline constexpr uint32_t kGroup = 8;

// Old clusters lie in the table by age, then by position. So the parents that will soon be needed
// lie about this far on from the present ones.
inline constexpr uint32_t kParentsAhead = 1024;

// The entries of a batch that are not roots, in order, each with its parent.
struct Children {
  // Returns the number of groups. The `spare` entry, of mass 0, stands in for missing children.
  HWY_INLINE size_t FillLastGroup(size_t count, uint32_t spare) {
    std::fill_n(entry + count, kGroup, spare);
    std::fill_n(parent + count, kGroup, spare);
    return (count + kGroup - 1) / kGroup;
  }

  alignas(64) uint32_t entry[kBatchEntries + 16];
  alignas(64) uint32_t parent[kBatchEntries + 16];
};

inline void TallyMasses(std::span<const uint32_t> masses, Tally& tally) {
  const size_t count = masses.size();
  // Nearly all clusters are small, and are counted in vectors; the rest go one by one.
  constexpr int kSmallBins = 6;
  for (size_t first = 0; first < count; first += kBatchEntries) {
    const size_t end = std::min(count, first + kBatchEntries);
    uint32_t large[kBatchEntries + kLanes];
    uint32_t large_count = 0;
    std::array<uint32_t, kSmallBins + 1> at_least{};
    U32s squares = hn::Zero(kU32);
    U32s largest = hn::Zero(kU32);
    for (size_t i = first; i < end; i += kLanes) {
      U32s mass = hn::LoadU(kU32, masses.data() + i);
      mass = hn::IfThenElseZero(hn::AndNot(IsFlagged(mass), hn::FirstN(kU32, end - i)), mass);
      const Mask is_large = mass > hn::Set(kU32, (1 << kSmallBins) - 1);
      large_count += Append(mass, MaskBits(is_large), large + large_count);
      mass = hn::IfThenZeroElse(is_large, mass);
      squares += mass * mass;
      largest = hn::Max(largest, mass);
      for (int k = 0; k < kSmallBins; ++k) {
        at_least[k] += CountLanes(MaskBits(mass > hn::Set(kU32, (1 << k) - 1)));
      }
    }
    for (int k = 0; k < kSmallBins; ++k) tally.bins[k + 1] += at_least[k] - at_least[k + 1];
    tally.sum_s2 += hn::GetLane(hn::SumOfLanes(kU32, squares));
    tally.largest = std::max<uint64_t>(tally.largest, hn::GetLane(hn::MaxOfLanes(kU32, largest)));
    for (uint32_t i = 0; i < large_count; ++i) tally.Add(large[i]);
  }
}

// Returns the mass that is left. Out of line, so that the loop around it can be unrolled.
HWY_NOINLINE inline uint32_t SpillOver(const Sweep& sweep, uint32_t entry, uint32_t flagged_mass) {
  sweep.spills->push_back({entry, flagged_mass - kMassFlag});
  return kMassFlag;
}

// Stage "weigh": hands each child's mass to its parent, last child first, so that every root ends
// up with its tree's. A parent is flagged, since every tree with a child holds a run.
HWY_NOINLINE inline void Weigh(const Sweep& sweep, uint32_t entries) {
  uint32_t* mass = sweep.mass;
  const uint32_t* parents = sweep.labels;
  const uint32_t too_heavy = sweep.mass_limit | kMassFlag;
  Children children;
  for (uint32_t end = entries; end > 0;) {
    const uint32_t first = (end - 1) / kBatchEntries * kBatchEntries;
    size_t count = 0;
    U32s entry = hn::Iota(kU32, 0) + hn::Set(kU32, first);
    for (uint32_t i = first; i < end; i += kLanes, entry += hn::Set(kU32, kLanes)) {
      __builtin_prefetch(mass + i);
      const U32s parent = hn::Load(kU32, parents + i);
      const uint32_t is_child = MaskBits(parent != entry);
      Append(entry, is_child, children.entry + count);
      count += Append(parent, is_child, children.parent + count);
    }
    const size_t groups = children.FillLastGroup(count, entries + kLanes);
    for (size_t group = groups; group-- > 0;) {
      __builtin_prefetch(parents + first - 2 * kBatchEntries + 16 * group, 0, 2);
      __builtin_prefetch(mass + first - 2 * kBatchEntries + 16 * group, 0, 2);
#pragma GCC unroll 8
      for (size_t j = 0; j < kGroup; ++j) {
        const size_t i = group * kGroup + kGroup - 1 - j;
        const uint32_t parent = children.parent[i];
        if (j % 2 == 0) __builtin_prefetch(mass + parent - kParentsAhead, 0, 2);
        uint32_t sum = (mass[parent] + mass[children.entry[i]]) | kMassFlag;
        if (HWY_UNLIKELY(sum >= too_heavy)) sum = SpillOver(sweep, parent, sum);
        mass[parent] = sum;
      }
    }
    end = first;
  }
}

// Stage "relabel": flagged roots get the new labels, in order, and their masses move to the front.
// The other roots are finished clusters. Children, first child first, copy their parents' labels.
HWY_NOINLINE inline uint32_t Relabel(const Sweep& sweep, uint32_t entries) {
  uint32_t* masses = sweep.mass;
  uint32_t* labels = sweep.labels;
  uint32_t clusters = 0;
  Children children;
  for (uint32_t first = 0; first < entries; first += kBatchEntries) {
    const uint32_t end = std::min(entries, first + kBatchEntries);
    uint32_t finished[kBatchEntries + kLanes];
    size_t finished_count = 0;
    size_t count = 0;
    U32s entry = hn::Iota(kU32, 0) + hn::Set(kU32, first);
    for (uint32_t i = first; i < end; i += kLanes, entry += hn::Set(kU32, kLanes)) {
      const U32s parent = hn::Load(kU32, labels + i);
      const U32s mass = hn::Load(kU32, masses + i);
      const uint32_t is_child = MaskBits(parent != entry);
      const Mask flagged = IsFlagged(mass);
      const uint32_t goes_on = MaskBits(flagged) & ~is_child;
      Append(entry, is_child, children.entry + count);
      count += Append(parent, is_child, children.parent + count);
      if (i < sweep.behind_clusters) {
        finished_count +=
            Append(mass, (goes_on | is_child) ^ LowBits(kLanes), finished + finished_count);
      }
      const U32s label = hn::Set(kU32, clusters) + LanesBefore(goes_on);
      hn::Store(hn::IfThenElse(flagged, label, hn::Set(kU32, kNoLabel)), kU32, labels + i);
      clusters += Append(mass ^ hn::Set(kU32, kMassFlag), goes_on, masses + clusters);
    }
    const size_t groups = children.FillLastGroup(count, entries + kLanes);
    for (size_t group = 0; group < groups; ++group) {
      __builtin_prefetch(labels + first + 2 * kBatchEntries + 16 * group, 0, 2);
      __builtin_prefetch(masses + first + 2 * kBatchEntries + 16 * group, 0, 2);
#pragma GCC unroll 8
      for (size_t j = 0; j < kGroup; ++j) {
        const size_t i = group * kGroup + j;
        if (j % 2 == 0) __builtin_prefetch(labels + children.parent[i] + kParentsAhead, 0, 2);
        labels[children.entry[i]] = labels[children.parent[i]];
      }
    }
    TallyMasses({finished, finished_count}, *sweep.finished);
  }
  return clusters;
}

// Returns the number of clusters in the new sheets.
inline uint32_t Recycle(const Sweep& sweep) {
  // Empty roots fill the last vector, and the spare entry follows them.
  const uint32_t entries = sweep.behind_clusters + sweep.run_count;
  hn::StoreU(hn::Iota(kU32, 0) + hn::Set(kU32, entries), kU32, sweep.labels + entries);
  Pad(sweep.mass + entries, 0);
  sweep.mass[entries + kLanes] = 0;

  sweep.stage->Enter(Stage::kWeigh);
  Weigh(sweep, entries);
  sweep.stage->Enter(Stage::kRelabel);
  return Relabel(sweep, entries);
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
