// The first half of a sweep: enters the new plane's runs into the table and connects them.
// The table is a forest in which a parent always comes before its child.
#if defined(WORKER_ENGINE_KERNELS_CONNECT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#undef WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#else
#define WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#endif

#include <algorithm>

#include "worker/engine/kernels/runs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

// The plane is connected a strip at a time, so that all the lists below stay in the first cache.
inline constexpr uint32_t kStripWords = 64;
inline constexpr uint32_t kStripSites = 64 * kStripWords;

struct Strip {
  uint32_t first_word;
  uint32_t words;
};

// Pairs of entries that belong to one cluster, where the forest may not show it yet.
struct Edges {
  // A strip's contacts, what earlier strips left over, and slack.
  static constexpr uint32_t kCapacity = (kMaxDim + 1) * kStripSites + 80;

  alignas(64) uint32_t later[kCapacity];
  alignas(64) uint32_t earlier[kCapacity];
  alignas(64) uint32_t displaced[kCapacity];
  uint32_t count = 0;
};

// Stage "runs": makes each run a tree of its own, with its length as its mass. The flag on a mass
// says that the tree reaches the new plane.
class RunWriter {
 public:
  explicit RunWriter(const Sweep& sweep)
      : runs_(sweep.runs), parent_(sweep.labels), mass_(sweep.mass), next_(sweep.behind_clusters) {
    for (uint32_t entry = 0; entry < next_; entry += kLanes) MakeRoots(entry);
  }

  void Write(Strip strip) {
    // A run's length is the number of present sites from its start to the next run's, so the
    // strip's last run stays open until another one starts.
    uint32_t count = open_;
    uint32_t present_sites = present_sites_;
    for (uint32_t word = strip.first_word; word < strip.first_word + strip.words; ++word) {
      const uint64_t starts = runs_.starts[word];
      const uint64_t present = runs_.present[word];
      ListRanks(starts, present, present_sites, offsets_ + count);
      count += CountBits(starts);
      present_sites += CountBits(present);
    }
    present_sites_ = present_sites;
    if (count == 0) return;
    offsets_[count] = present_sites;
    const uint32_t first = next_ - open_;
    for (uint32_t i = 0; i < count; i += kLanes) {
      const U32s length = hn::LoadU(kU32, offsets_ + i + 1) - hn::LoadU(kU32, offsets_ + i);
      hn::StoreU(length | hn::Set(kU32, kMassFlag), kU32, mass_ + first + i);
      MakeRoots(next_ + i);
    }
    next_ = first + count;
    offsets_[0] = offsets_[count - 1];
    open_ = 1;
  }

 private:
  HWY_INLINE void MakeRoots(uint32_t first) {
    hn::StoreU(hn::Iota(kU32, 0) + hn::Set(kU32, first), kU32, parent_ + first);
  }

  const Runs runs_;
  uint32_t* const parent_;
  uint32_t* const mass_;
  uint32_t next_;  // The entry of the next run.
  uint32_t open_ = 0;
  uint32_t present_sites_ = 0;
  alignas(64) uint32_t offsets_[kStripSites + 80];
};

HWY_INLINE void ClearBits(uint64_t* words, uint32_t begin, uint32_t end) {
  while (begin < end) {
    const uint32_t count = std::min(end - begin, 64 - begin % 64);
    words[begin / 64] &= ~(LowBits(count) << begin % 64);
    begin += count;
  }
}

// Stage "contacts": adds an edge for each stretch of open links between two runs. `other_run`
// numbers the last run of the other side that started before the strip, and is moved past it.
HWY_INLINE void ListContacts(const Sweep& sweep, const Direction direction, Strip strip,
                             uint32_t& other_run, Edges& edges) {
  // The plane's first words have their neighbours outside of it.
  const uint32_t end_word = strip.first_word + strip.words;
  const uint32_t first_word = std::max(strip.first_word, direction.stride / 64);
  if (first_word >= end_word) return;
  const uint32_t words = end_word - first_word;
  const uint64_t* starts = sweep.runs.starts + first_word;
  const ptrdiff_t shift = ptrdiff_t{64} * first_word - direction.stride;

  alignas(64) uint64_t contacts[kStripWords + kWideLanes];
  alignas(64) uint64_t other_starts[kStripWords + kWideLanes];
  for (uint32_t i = 0; i < words; i += kWideLanes) {
    const U64s others = ReadWords(direction.other_starts + i, shift);
    const U64s open = hn::LoadU(kU64, direction.gate + first_word + i) &
                      ReadWords(direction.other_present + i, shift);
    const U64s repeated = hn::AndNot(others | hn::LoadU(kU64, starts + i), hn::ShiftLeft<1>(open));
    hn::Store(hn::AndNot(repeated, open), kU64, contacts + i);
    hn::Store(others, kU64, other_starts + i);
  }
  if (direction.period < sweep.sites) {
    const uint32_t begin = 64 * first_word;
    const uint32_t end = 64 * end_word;
    for (uint32_t edge = begin - begin % direction.period; edge < end; edge += direction.period) {
      const uint32_t stop = std::clamp(edge + direction.stride, begin, end);
      ClearBits(contacts, std::max(edge, begin) - begin, stop - begin);
    }
  }

  uint32_t own = sweep.behind_clusters + sweep.runs.before[first_word] - 1;
  uint32_t other = other_run;
  uint32_t count = edges.count;
  for (uint32_t i = 0; i < words; ++i) {
    ListRankPairs(contacts[i], {starts[i], own, edges.later + count},
                  {other_starts[i], other, edges.earlier + count});
    count += CountBits(contacts[i]);
    own += CountBits(starts[i]);
    other += CountBits(other_starts[i]);
  }
  edges.count = count;
  other_run = other;
}

// Stage "hook": one step of Rem's union algorithm for every edge, free of branches. The later
// entry keeps the earlier of its two candidate parents. If it had a parent already, the two
// candidates become a new edge; that edge lies lower in the table, so the steps come to an end.
HWY_INLINE void Hook(uint32_t* parent, Edges& edges) {
  const uint32_t count = edges.count;
#pragma GCC unroll 4
  for (size_t i = 0; i < count; ++i) {
    uint32_t& link = parent[edges.later[i]];
    const uint32_t displaced = link;
    link = std::min(displaced, edges.earlier[i]);
    edges.displaced[i] = displaced;
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count; i += kLanes) {
    const U32s displaced = hn::Load(kU32, edges.displaced + i);
    const U32s earlier = hn::Load(kU32, edges.earlier + i);
    const Mask was_child = displaced != hn::Load(kU32, edges.later + i);
    const uint32_t keep =
        MaskBits(hn::And(was_child, displaced != earlier)) & LowBits(std::min(kLanes, count - i));
    Append(hn::Max(displaced, earlier), keep, edges.later + kept);
    kept += Append(hn::Min(displaced, earlier), keep, edges.earlier + kept);
  }
  edges.count = kept;
}

// Afterwards two entries share a tree in `sweep.labels` exactly if they share a cluster.
HWY_NOINLINE inline void Connect(const Sweep& sweep) {
  RunWriter run_writer(sweep);
  Edges edges;
  // Runs behind are numbered from 0, and the new plane's by their entries.
  std::array<uint32_t, kMaxDim> other_runs;
  other_runs.fill(sweep.behind_clusters - 1);
  other_runs[0] = ~uint32_t{0};

  const auto words = static_cast<uint32_t>(WordsFor(sweep.sites));
  for (uint32_t first = 0; first < words; first += kStripWords) {
    const Strip strip{first, std::min(kStripWords, words - first)};
    sweep.stage->Enter(Stage::kRuns);
    run_writer.Write(strip);

    sweep.stage->Enter(Stage::kContacts);
    const uint32_t left_over = edges.count;
    ListContacts(sweep, sweep.directions[0], strip, other_runs[0], edges);
    Pad(edges.earlier + edges.count, 0);
    for (uint32_t i = left_over; i < edges.count; i += kLanes) {
      const auto runs = hn::BitCast(kI32, hn::LoadU(kU32, edges.earlier + i));
      hn::StoreU(hn::GatherIndex(kU32, sweep.behind_labels, runs), kU32, edges.earlier + i);
    }
    for (size_t i = 1; i < sweep.directions.size(); ++i) {
      ListContacts(sweep, sweep.directions[i], strip, other_runs[i], edges);
    }

    // Unsettled edges ride along with the next strip's: long lists keep the loops efficient.
    sweep.stage->Enter(Stage::kHook);
    do {
      Hook(sweep.labels, edges);
    } while (edges.count > kStripSites);
  }
  while (edges.count > 0) Hook(sweep.labels, edges);
}

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
