// Walks the windows of a pairing: to copy bits, and to list open links.
#if defined(WORKER_ENGINE_KERNELS_LINKS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_LINKS_INL_H_
#undef WORKER_ENGINE_KERNELS_LINKS_INL_H_
#else
#define WORKER_ENGINE_KERNELS_LINKS_INL_H_
#endif

#include "worker/engine/bits.h"
#include "worker/engine/kernels/kernels.h"
#include "worker/engine/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

// Calls visit(position, mask) for each window.
template <typename Visit>
HWY_INLINE void ForEachWindow(const Pairing& pairing, const Visit& visit) {
  const auto [count, step] = pairing.line;
  const Both<uint64_t> mask = pairing.mask;
  Lines lines(pairing);
  do {
    Both<uint32_t> at = lines.origin();
    for (uint32_t left = count; left > 1; --left, at[0] += step[0], at[1] += step[1])
      visit(at, mask);
    visit(at, pairing.last_mask);
  } while (lines.Next());
}

#define PERCOLAB_INLINE_LAMBDA __attribute__((always_inline)) HWY_ATTR

template <bool kEqualMasks>
HWY_INLINE void CopyWindows(const Pairing& pairing, const uint64_t* from, uint64_t* to) {
  ForEachWindow(pairing, [&](Both<uint32_t> at, Both<uint64_t> mask) PERCOLAB_INLINE_LAMBDA {
    const uint64_t bits = ReadBits(from, at[0]);
    OrBits(to, at[1], kEqualMasks ? bits & mask[0] : Deposit(Extract(bits, mask[0]), mask[1]));
  });
}

inline void CopyBits(const Pairing& pairing, Layers<const uint64_t> from, Layers<uint64_t> to,
                     uint32_t layers) {
  for (; layers > 0; --layers, from.first += from.words_apart, to.first += to.words_apart) {
    if (pairing.HasEqualMasks()) {
      CopyWindows<true>(pairing, from.first, to.first);
    } else {
      CopyWindows<false>(pairing, from.first, to.first);
    }
  }
}

// Replaces each number by its entry in `lookup`, unless that is null.
HWY_INLINE void LookUp(const uint32_t* lookup, uint32_t* numbers, size_t count) {
  if (lookup == nullptr) return;
  Pad(numbers + count, 0);
  for (size_t i = 0; i < count; i += kLanes) {
    const auto indices = hn::BitCast(kI32, hn::LoadU(kU32, numbers + i));
    hn::StoreU(hn::GatherIndex(kU32, lookup, indices), kU32, numbers + i);
  }
}

// One end of a bundle. On a rear side each site counts as a run of its own.
template <bool kRear>
class EndReader {
 public:
  HWY_INLINE EndReader(const Bundle::End& end, const Shelf& shelf)
      : bits_(shelf.bits + end.bits),
        starts_(kRear ? nullptr : shelf.starts + end.sites),
        before_(kRear ? nullptr : shelf.before + end.sites),
        first_(kRear ? static_cast<uint32_t>(end.sites) : shelf.first) {}

  HWY_INLINE uint64_t Bits(uint32_t at, size_t sheet = 0) const {
    return ReadBits(bits_ + sheet, at);
  }
  HWY_INLINE uint64_t Starts(uint32_t at) const {
    return kRear ? ~uint64_t{0} : ReadBits(starts_, at);
  }

  // The number of the last run that starts before the window.
  HWY_INLINE uint32_t RunBefore(uint32_t at) const {
    if (kRear) return first_ + at - 1;
    return first_ + before_[at / 64] +
           CountBits(starts_[at / 64] & ((uint64_t{1} << at % 64) - 1)) - 1;
  }

 private:
  const uint64_t* bits_;
  const uint64_t* starts_;
  const uint32_t* before_;
  uint32_t first_;
};

// A link repeats the one before it if both ends are the next site of the same run. Those are left
// out, so that a stretch of contact between two runs is one link.
template <bool kEqualMasks, bool kTwoSheets, bool kRear, typename Drain>
HWY_NOINLINE void ListWindows(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                              const Drain& drain) {
  const EndReader<false> near(bundle.ends[0], shelves[0]);
  const EndReader<kRear> far(bundle.ends[1], shelves[1]);
  const size_t second = bundle.second_sheet;
  uint32_t count = list.count;
  const auto look_up_new_links = [&]() HWY_ATTR {
    for (const int end : {0, 1})
      LookUp(shelves[end].lookup, &list.ends[end][list.count], count - list.count);
    list.count = count;
  };

  ForEachWindow(bundle.pairing, [&](Both<uint32_t> at, Both<uint64_t> mask) PERCOLAB_INLINE_LAMBDA {
    // With unequal masks, `open` has a bit for each pair, packed.
    uint64_t open = kEqualMasks
                        ? near.Bits(at[0]) & far.Bits(at[1])
                        : Extract(near.Bits(at[0]), mask[0]) & Extract(far.Bits(at[1]), mask[1]);
    if (kTwoSheets) open |= near.Bits(at[0], second) & far.Bits(at[1], second);
    if (kEqualMasks) open &= mask[0];
    if (open == 0) return;

    const Both<uint64_t> starts = {near.Starts(at[0]), far.Starts(at[1])};
    const RankList near_runs = {&starts[0], near.RunBefore(at[0]), &list.ends[0][count]};
    const RankList far_runs = {&starts[1], far.RunBefore(at[1]), &list.ends[1][count]};
    if (kEqualMasks) {
      open &= ~(open << 1 & ~(starts[0] | starts[1]));
      ListRanks(open, near_runs, far_runs);
    } else {
      open &= ~(open << 1 & Extract(mask[0] << 1 & ~starts[0], mask[0]) &
                Extract(mask[1] << 1 & ~starts[1], mask[1]));
      ListRanks(Deposit(open, mask[0]), near_runs);
      ListRanks(Deposit(open, mask[1]), far_runs);
    }
    count += CountBits(open);
    if (HWY_LIKELY(count < LinkList::kBatch)) return;
    look_up_new_links();
    drain();
    count = list.count;
  });
  look_up_new_links();
}

template <typename Drain>
HWY_INLINE void ListBundle(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                           const Drain& drain) {
  const bool equal_masks = bundle.pairing.HasEqualMasks();
  if (bundle.second_sheet != 0) return ListWindows<true, true, false>(bundle, shelves, list, drain);
  if (bundle.ends[1].shelf.kind == ShelfId::kRear) {
    if (equal_masks) return ListWindows<true, false, true>(bundle, shelves, list, drain);
    return ListWindows<false, false, true>(bundle, shelves, list, drain);
  }
  if (equal_masks) return ListWindows<true, false, false>(bundle, shelves, list, drain);
  ListWindows<false, false, false>(bundle, shelves, list, drain);
}

inline void ListLinks(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                      const std::function<void()>& drain) {
  ListBundle(bundle, shelves, list, drain);
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
