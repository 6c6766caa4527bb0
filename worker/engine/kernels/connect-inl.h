// The first half of a sweep: enters the new plane's runs into the table and connects them.
// The table is a forest in which a parent always comes before its child.
#if defined(WORKER_ENGINE_KERNELS_CONNECT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#undef WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#else
#define WORKER_ENGINE_KERNELS_CONNECT_INL_H_
#endif

#include <algorithm>
#include <utility>

#include "worker/engine/kernels/runs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

// The plane is connected a strip at a time, so that all the lists below stay in the first cache.
inline constexpr uint32_t kStripWords = 32;
inline constexpr uint32_t kStripSites = 64 * kStripWords;

// A large plane's table does not fit the cache, and its bursts of access defeat the processor's own
// prefetching. Called once a word, this moves what the next strips need towards the first cache.
HWY_INLINE void PrefetchAhead(const uint32_t* entry) {
  __builtin_prefetch(entry + 2048, 0, 2);
  __builtin_prefetch(entry + 640, 1, 3);
}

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
  explicit RunWriter(const Sweep& sweep) : sweep_(sweep), next_(sweep.behind_clusters) {
    uint32_t* const parents = sweep.labels;
    for (uint32_t entry = 0, end = next_; entry < end; entry += kLanes) {
      hn::Store(hn::Iota(kU32, 0) + hn::Set(kU32, entry), kU32, parents + entry);
    }
  }

  void Write(Strip strip) {
    const uint64_t* starts = sweep_.starts + strip.first_word;
    const uint64_t* front = sweep_.front + strip.first_word;
    if (sweep_.back == nullptr) return WriteRuns(starts, front, strip.words);

    // Two planes become one of twice the length, in which a column's sites follow each other.
    const uint64_t* back = sweep_.back + strip.first_word;
    alignas(64) uint64_t merged_starts[2 * kStripWords];
    alignas(64) uint64_t merged[2 * kStripWords];
    for (uint32_t half = 0; half < 2 * strip.words; half += kWideLanes) {
      const U64s columns = SpreadHalves(starts, half);
      const U64s first_sites = SpreadHalves(back, half);
      hn::Store(first_sites | hn::ShiftLeft<1>(SpreadHalves(front, half)), kU64, merged + half);
      hn::Store((columns & first_sites) | hn::ShiftLeft<1>(hn::AndNot(first_sites, columns)), kU64,
                merged_starts + half);
    }
    WriteRuns(merged_starts, merged, 2 * strip.words);
  }

 private:
  // A run's mass is the number of present sites from its start to the next run's, so the strip's
  // last run stays open until another one starts.
  HWY_INLINE void WriteRuns(const uint64_t* starts, const uint64_t* present, uint32_t words) {
    uint32_t* const parents = sweep_.labels + next_;
    uint32_t* const masses = sweep_.mass + next_ - open_;
    uint32_t sites = sites_;
    size_t count = open_;
    for (uint32_t i = 0; i < words; ++i) {
      PrefetchAhead(parents + count);
      PrefetchAhead(masses + count);
      ListSubsetRanks(starts[i], present[i], sites, sites_before_ + count);
      count += CountBits(starts[i]);
      sites += CountBits(present[i]);
    }
    if (count == 0) return;
    sites_before_[count] = sites_ = sites;
    U32s entry = hn::Iota(kU32, 0) + hn::Set(kU32, next_);
    for (size_t i = 0; i < count; i += kLanes, entry += hn::Set(kU32, kLanes)) {
      const U32s mass = hn::LoadU(kU32, sites_before_ + i + 1) - hn::Load(kU32, sites_before_ + i);
      hn::StoreU(mass | hn::Set(kU32, kMassFlag), kU32, masses + i);
      hn::StoreU(entry, kU32, parents + i);
    }
    sites_before_[0] = sites_before_[count - 1];
    next_ += count - std::exchange(open_, 1);
  }

  const Sweep& sweep_;
  uint32_t next_;  // The entry of the next run.
  uint32_t open_ = 0;
  uint32_t sites_ = 0;                                   // The present sites before the next strip,
  alignas(64) uint32_t sites_before_[kStripSites + 80];  // and before each run of this one.
};

HWY_INLINE void ClearBits(uint64_t* words, uint32_t begin, uint32_t end) {
  while (begin < end) {
    const uint32_t count = std::min(end - begin, 64 - begin % 64);
    words[begin / 64] &= ~(LowBits(count) << begin % 64);
    begin += count;
  }
}

// Stage "contacts": adds an edge for each stretch of open links between two runs. `other_run`
// numbers the last run of the far side that started before the strip, and is moved past it.
template <bool kBehind>
HWY_INLINE void ListContacts(const Sweep& sweep, const Direction direction, Strip strip,
                             uint32_t& other_run, Edges& edges) {
  // The plane's first words have their neighbours outside of it.
  const uint32_t end_word = strip.first_word + strip.words;
  const uint32_t first_word = std::max(strip.first_word, direction.stride / 64);
  if (first_word >= end_word) return;
  const uint32_t words = end_word - first_word;
  const uint64_t* starts = sweep.starts + first_word;
  const ptrdiff_t shift = ptrdiff_t{64} * first_word - direction.stride;

  alignas(64) uint64_t contacts[kStripWords + kWideLanes];
  alignas(64) uint64_t other_starts[kStripWords + kWideLanes];
  for (uint32_t i = 0; i < words; i += kWideLanes) {
    const U64s others = ReadWords(direction.other_starts + i, shift);
    const U64s open = OpenLinks(direction, first_word + i);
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

  uint32_t own = sweep.behind_clusters + sweep.runs_before[first_word] - 1;
  uint32_t other = other_run;
  uint32_t count = edges.count;
  for (uint32_t i = 0; i < words; ++i) {
    if (kBehind) PrefetchAhead(sweep.behind_labels + other);
    ListRanks(contacts[i], RankList{starts + i, own, edges.later + count},
              RankList{other_starts + i, other, edges.earlier + count});
    count += CountBits(contacts[i]);
    own += CountBits(starts[i]);
    other += CountBits(other_starts[i]);
  }
  if (kBehind) ToLabels(sweep.behind_labels, edges.earlier + edges.count, count - edges.count);
  edges.count = count;
  other_run = other;
}

// Stage "hook": one step of Rem's union algorithm for every edge, free of branches. The later
// entry keeps the earlier of its two candidate parents. If it had a parent already, the two
// candidates become a new edge; that edge lies lower in the table, so the steps come to an end.
HWY_INLINE void Hook(uint32_t* parent, Edges& edges) {
  const uint32_t count = edges.count;
  // Edges from entry 0 to itself fill the list up, and change nothing.
  std::fill_n(edges.later + count, 16, 0);
  std::fill_n(edges.earlier + count, 16, 0);
  for (size_t first = 0; first < (count + kLanes - 1) / kLanes * kLanes; first += 8) {
    uint32_t displaced[8];  // Stores that follow each other in one cache line are twice as fast.
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; ++i) {
      uint32_t& link = parent[edges.later[first + i]];
      displaced[i] = link;
      link = std::min(displaced[i], edges.earlier[first + i]);
    }
    std::copy_n(displaced, 8, edges.displaced + first);
  }
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count; i += kLanes) {
    const U32s displaced = hn::Load(kU32, edges.displaced + i);
    const U32s earlier = hn::Load(kU32, edges.earlier + i);
    const Mask was_child = displaced != hn::Load(kU32, edges.later + i);
    const uint32_t keep = MaskBits(hn::And(was_child, displaced != earlier));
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
    ListContacts<true>(sweep, sweep.directions[0], strip, other_runs[0], edges);
    for (size_t i = 1; i < sweep.directions.size(); ++i) {
      ListContacts<false>(sweep, sweep.directions[i], strip, other_runs[i], edges);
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
