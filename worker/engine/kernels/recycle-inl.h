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

// For numbers below 2^31, where the quicker signed comparison will do.
HWY_INLINE Mask Exceeds(U32s v, int32_t limit) {
  return hn::RebindMask(kU32, hn::BitCast(kI32, v) > hn::Set(kI32, limit));
}

inline void TallyMasses(std::span<const uint32_t> masses, Tally& tally) {
  const size_t count = masses.size();
  // Nearly all clusters are small, and are counted in vectors; the rest go one by one.
  constexpr int kSmallBins = 6;
  for (size_t first = 0; first < count; first += kBatchEntries) {
    const size_t end = std::min(count, first + kBatchEntries);
    uint32_t large[kBatchEntries + kLanes];
    uint32_t large_count = 0;
    U32s reaching[kSmallBins];  // Each lane counts down from 0.
    for (U32s& lanes : reaching) lanes = hn::Zero(kU32);
    U32s squares = hn::Zero(kU32);
    U32s largest = hn::Zero(kU32);
    for (size_t i = first; i < end; i += kLanes) {
      U32s mass = hn::LoadU(kU32, masses.data() + i);
      mass = hn::IfThenElseZero(hn::AndNot(IsFlagged(mass), hn::FirstN(kU32, end - i)), mass);
      const Mask is_large = Exceeds(mass, (1 << kSmallBins) - 1);
      large_count += Append(mass, MaskBits(is_large), large + large_count);
      mass = hn::IfThenZeroElse(is_large, mass);
      squares += mass * mass;
      largest = hn::Max(largest, mass);
      for (int k = 0; k < kSmallBins; ++k) {
        reaching[k] += hn::VecFromMask(kU32, Exceeds(mass, (1 << k) - 1));
      }
    }
    std::array<uint32_t, kSmallBins + 1> at_least{};
    for (int k = 0; k < kSmallBins; ++k)
      at_least[k] = -hn::GetLane(hn::SumOfLanes(kU32, reaching[k]));
    for (int k = 0; k < kSmallBins; ++k) tally.bins[k + 1] += at_least[k] - at_least[k + 1];
    tally.sum_s2 += hn::GetLane(hn::SumOfLanes(kU32, squares));
    tally.largest = std::max<uint64_t>(tally.largest, hn::GetLane(hn::MaxOfLanes(kU32, largest)));
    for (uint32_t i = 0; i < large_count; ++i) tally.Add(large[i]);
  }
}

// The entries of a batch that are not roots, in order.
struct Children {
  alignas(64) uint32_t entry[kBatchEntries + kLanes];
  alignas(64) uint32_t parent[kBatchEntries + kLanes];
  size_t count = 0;
};

// Stage "relabel" for the entries from `first` to `end`. Roots that go on get the next labels, and
// their masses are listed; the other roots are finished clusters. Returns the labels given so far.
template <bool kOld>
HWY_INLINE uint32_t LabelRoots(const Sweep& sweep, uint32_t first, uint32_t end, uint32_t clusters,
                               Children& children) {
  const uint32_t* const parents = sweep.parents;
  const uint32_t* const masses = sweep.masses;
  const uint8_t* const touched = sweep.old_labels.touched;
  uint32_t* const labels = sweep.labels;
  uint32_t* const new_masses = sweep.new_masses;
  uint32_t finished[kBatchEntries + kLanes];
  size_t finished_count = 0;
  size_t count = 0;
  U32s entry = hn::Iota(kU32, 0) + hn::Set(kU32, first);
  for (uint32_t i = first; i < end; i += kLanes, entry += hn::Set(kU32, kLanes)) {
    const U32s parent = hn::LoadU(kU32, parents + i);
    const U32s mass = hn::LoadU(kU32, masses + i);
    const auto in_range = static_cast<uint32_t>(LowBits(std::min(end - i, kLanes)));
    const uint32_t is_root = MaskBits(parent == entry) & in_range;
    Append(entry, is_root ^ in_range, children.entry + count);
    count += Append(parent, is_root ^ in_range, children.parent + count);

    uint32_t goes_on = is_root;
    U32s if_finished = hn::Zero(kU32);
    if (kOld) {
      const Mask is_untouched = LoadBytes(touched + i) == hn::Zero(kU32);
      goes_on &= ~MaskBits(is_untouched);
      if_finished = hn::VecFromMask(kU32, is_untouched);  // kNoLabel
      finished_count += Append(mass, is_root ^ goes_on, finished + finished_count);
    }
    hn::StoreU((hn::Set(kU32, clusters) + LanesBefore(goes_on)) | if_finished, kU32, labels + i);
    clusters += Append(mass, goes_on, new_masses + clusters);
  }
  children.count = count;
  if (kOld) TallyMasses({finished, finished_count}, *sweep.finished);
  return clusters;
}

// Stage "weigh": each child takes its parent's label, and adds its mass to that cluster. The
// parent has its label already, since it comes first.
HWY_NOINLINE inline void AdoptChildren(const Sweep& sweep, const Children& children) {
  const uint32_t* const masses = sweep.masses;
  uint32_t* const labels = sweep.labels;
  uint32_t* const new_masses = sweep.new_masses;
#pragma GCC unroll 4
  for (size_t i = 0, count = children.count; i < count; ++i) {
    const uint32_t entry = children.entry[i];
    const uint32_t label = labels[children.parent[i]];
    labels[entry] = label;
    new_masses[label] += masses[entry];
  }
}

// Returns the number of clusters in the new sheets.
HWY_NOINLINE inline uint32_t Recycle(const Sweep& sweep) {
  const uint32_t old = sweep.behind_clusters;
  uint32_t clusters = 0;
  Children children;
  for (uint32_t first = 0, end = 0; first < old + sweep.run_count; first = end) {
    sweep.stage->Enter(Stage::kRelabel);
    end = std::min(first + kBatchEntries, first < old ? old : old + sweep.run_count);
    clusters = first < old ? LabelRoots<true>(sweep, first, end, clusters, children)
                           : LabelRoots<false>(sweep, first, end, clusters, children);
    sweep.stage->Enter(Stage::kWeigh);
    AdoptChildren(sweep, children);
  }
  return clusters;
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
