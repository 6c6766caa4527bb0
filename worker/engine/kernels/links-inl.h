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

// ReadBits for a vector of consecutive words.
HWY_INLINE U64s ReadWords(const uint64_t* words, size_t bit) {
  const uint64_t* at = words + bit / 64;
  const int shift = static_cast<int>(bit % 64);
  return hn::ShiftRightSame(hn::LoadU(kU64, at), shift) |
         hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(kU64, at + 1)), 63 - shift);
}

// The words of `to` that a row fills are written whole, and only the two at its ends are merged.
HWY_INLINE void CopyRows(const Pairing& pairing, const uint64_t* from, uint64_t* to) {
  const uint32_t length = pairing.RowLength();
  Lines lines(pairing);
  do {
    const auto [source, target] = lines.origin();
    const uint32_t head = 64 - target % 64;
    const uint32_t words = (length - head) / 64;
    uint64_t* const whole = to + target / 64 + 1;
    whole[-1] |= ReadBits(from, source) << target % 64;
    whole[words] |=
        ReadBits(from + words, source + head) & ((uint64_t{1} << (length - head) % 64) - 1);
    if (words < kWideLanes) {
      for (uint32_t i = 0; i < words; ++i) whole[i] = ReadBits(from + i, source + head);
      continue;
    }
    for (uint32_t next = 0; next < words; next += kWideLanes) {
      const uint32_t i = std::min(next, words - kWideLanes);  // The last vector overlaps.
      hn::StoreU(ReadWords(from + i, source + head), kU64, whole + i);
    }
  } while (lines.Next());
}

inline void CopyBits(const Pairing& pairing, Layers<const uint64_t> from, Layers<uint64_t> to,
                     uint32_t layers) {
  for (; layers > 0; --layers, from.first += from.words_apart, to.first += to.words_apart) {
    if (pairing.HasLongRows()) {
      CopyRows(pairing, from.first, to.first);
    } else if (pairing.HasEqualMasks()) {
      CopyWindows<true>(pairing, from.first, to.first);
    } else {
      CopyWindows<false>(pairing, from.first, to.first);
    }
  }
}

// Replaces each number by its entry in the shelf's `lookup`. A plain loop beats a vector's gather.
HWY_INLINE void LookUp(const Shelf& shelf, uint32_t* numbers, size_t count) {
  const uint32_t* const lookup = shelf.lookup;
  if (uint8_t* const touched = shelf.touched) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) touched[numbers[i] = lookup[numbers[i]]] = 1;
  } else if (lookup != nullptr) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) numbers[i] = lookup[numbers[i]];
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

  HWY_INLINE U64s BitWords(uint32_t at, size_t sheet = 0) const {
    return ReadWords(bits_ + sheet, at);
  }
  HWY_INLINE U64s StartWords(uint32_t at) const {
    return kRear ? hn::Set(kU64, ~uint64_t{0}) : ReadWords(starts_, at);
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

// Appends to a list, and keeps its length in a register meanwhile.
template <typename Drain>
class LinkWriter {
 public:
  HWY_INLINE LinkWriter(const Both<Shelf>& shelves, LinkList& list, const Drain& drain)
      : shelves_(shelves), list_(list), drain_(drain), count_(list.count) {}

  HWY_INLINE uint32_t* Next(int end) const { return &list_.ends[end][count_]; }

  HWY_INLINE void Advance(uint32_t links) {
    count_ += links;
    if (HWY_LIKELY(count_ < LinkList::kBatch)) return;
    LookUpNewLinks();
    drain_();
    count_ = list_.count;
  }

  // Call it last.
  HWY_INLINE void LookUpNewLinks() {
    for (const int end : {0, 1})
      LookUp(shelves_[end], &list_.ends[end][list_.count], count_ - list_.count);
    list_.count = count_;
  }

 private:
  const Both<Shelf>& shelves_;
  LinkList& list_;
  const Drain& drain_;
  uint32_t count_;
};

// A link repeats the one before it if both ends are the next site of the same run. Those are left
// out, so that a stretch of contact between two runs is one link.
template <bool kEqualMasks, bool kTwoSheets, bool kRear, typename Drain>
HWY_NOINLINE void ListWindows(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                              const Drain& drain) {
  const EndReader<false> near(bundle.ends[0], shelves[0]);
  const EndReader<kRear> far(bundle.ends[1], shelves[1]);
  const size_t second = bundle.second_sheet;
  LinkWriter writer(shelves, list, drain);
  ForEachWindow(bundle.pairing, [&](Both<uint32_t> at, Both<uint64_t> mask) PERCOLAB_INLINE_LAMBDA {
    // With unequal masks, `open` has a bit for each pair, packed.
    uint64_t open = kEqualMasks
                        ? near.Bits(at[0]) & far.Bits(at[1])
                        : Extract(near.Bits(at[0]), mask[0]) & Extract(far.Bits(at[1]), mask[1]);
    if (kTwoSheets) open |= near.Bits(at[0], second) & far.Bits(at[1], second);
    if (kEqualMasks) open &= mask[0];
    if (open == 0) return;

    const Both<uint64_t> starts = {near.Starts(at[0]), far.Starts(at[1])};
    const RankList near_runs = {&starts[0], near.RunBefore(at[0]), writer.Next(0)};
    const RankList far_runs = {&starts[1], far.RunBefore(at[1]), writer.Next(1)};
    if (kEqualMasks) {
      open &= ~(open << 1 & ~(starts[0] | starts[1]));
      ListRanks(open, near_runs, far_runs);
    } else {
      open &= ~(open << 1 & Extract(mask[0] << 1 & ~starts[0], mask[0]) &
                Extract(mask[1] << 1 & ~starts[1], mask[1]));
      ListRanks(Deposit(open, mask[0]), near_runs);
      ListRanks(Deposit(open, mask[1]), far_runs);
    }
    writer.Advance(CountBits(open));
  });
  writer.LookUpNewLinks();
}

// The same for long rows: a strip of words is prepared in vectors, and runs are counted on the way.
template <bool kTwoSheets, bool kRear, typename Drain>
HWY_NOINLINE void ListRows(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                           const Drain& drain) {
  constexpr uint32_t kWords = 32;
  const EndReader<false> near(bundle.ends[0], shelves[0]);
  const EndReader<kRear> far(bundle.ends[1], shelves[1]);
  const size_t second = bundle.second_sheet;
  LinkWriter writer(shelves, list, drain);
  Lines lines(bundle.pairing);
  do {
    const Both<uint32_t> origin = lines.origin();
    uint32_t near_run = near.RunBefore(origin[0]);
    uint32_t far_run = far.RunBefore(origin[1]);
    for (uint32_t first = 0, all = bundle.pairing.line.count; first < all; first += kWords) {
      const uint32_t words = std::min(kWords, all - first);
      alignas(64) uint64_t links[kWords], near_starts[kWords], far_starts[kWords];
      for (uint32_t i = 0; i < words; i += kWideLanes) {
        const Both<uint32_t> at = {origin[0] + 64 * (first + i), origin[1] + 64 * (first + i)};
        U64s open = near.BitWords(at[0]) & far.BitWords(at[1]);
        if (kTwoSheets) open |= near.BitWords(at[0], second) & far.BitWords(at[1], second);
        const U64s starts[2] = {near.StartWords(at[0]), far.StartWords(at[1])};
        hn::Store(hn::AndNot(hn::AndNot(starts[0] | starts[1], hn::ShiftLeft<1>(open)), open), kU64,
                  links + i);
        hn::Store(starts[0], kU64, near_starts + i);
        hn::Store(starts[1], kU64, far_starts + i);
      }
      if (first + words == all) links[words - 1] &= bundle.pairing.last_mask[0];
      for (uint32_t i = 0; i < words; ++i) {
        ListRanks(links[i], RankList{near_starts + i, near_run, writer.Next(0)},
                  RankList{far_starts + i, far_run, writer.Next(1)});
        near_run += CountBits(near_starts[i]);
        far_run += CountBits(far_starts[i]);
        writer.Advance(CountBits(links[i]));
      }
    }
  } while (lines.Next());
  writer.LookUpNewLinks();
}

template <bool kTwoSheets, bool kRear, typename Drain>
HWY_INLINE void ListByShape(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                            const Drain& drain) {
  if (bundle.pairing.HasLongRows())
    return ListRows<kTwoSheets, kRear>(bundle, shelves, list, drain);
  // Two sheets are those of one tile, where masks are always equal.
  if (kTwoSheets || bundle.pairing.HasEqualMasks())
    return ListWindows<true, kTwoSheets, kRear>(bundle, shelves, list, drain);
  ListWindows<false, false, kRear>(bundle, shelves, list, drain);
}

template <typename Drain>
HWY_INLINE void ListBundle(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                           const Drain& drain) {
  if (bundle.second_sheet != 0) return ListByShape<true, false>(bundle, shelves, list, drain);
  if (bundle.ends[1].shelf.kind == ShelfId::kRear)
    return ListByShape<false, true>(bundle, shelves, list, drain);
  ListByShape<false, false>(bundle, shelves, list, drain);
}

inline void ListLinks(const Bundle& bundle, const Both<Shelf>& shelves, LinkList& list,
                      const std::function<void()>& drain) {
  ListBundle(bundle, shelves, list, drain);
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
