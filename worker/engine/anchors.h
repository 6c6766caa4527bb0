// The one union-find that all zones share. A cluster gets an anchor here when something outside
// its own zone must be able to find it: another zone, or a rear side of the cube.
#ifndef WORKER_ENGINE_ANCHORS_H_
#define WORKER_ENGINE_ANCHORS_H_

#include <algorithm>
#include <cstdint>
#include <limits>
#include <new>
#include <span>
#include <utility>

#include "common/physics/net.h"
#include "worker/engine/archive.h"
#include "worker/engine/buffer.h"
#include "worker/engine/tally.h"

namespace percolab {

// Anchors are numbered from 1, so that 0 can mean "none".
using Anchor = uint32_t;

// Every method takes any anchor of a cluster, not only its root.
class Anchors {
 public:
  struct Cluster {
    uint64_t size : 56;  // 0, but at a root.
    uint64_t marks : 8;  // Bit a: the cluster has a site with x_a = 0. Also kKept.
    Anchor parent;       // In a recycled anchor: the next such one.
    uint32_t seam_node;  // For the measurement's use, and 0 at other times.
  };

  // On an anchor that a rear side holds, and on all from there to its root.
  static constexpr uint8_t kKept = 1 << kMaxDim;

  void Clear() { loose_ = count_ = recycled_ = 0; }

  Anchor Create(uint64_t size) {
    Anchor anchor = recycled_;
    if (anchor != 0) {
      recycled_ = entries_[anchor].parent;
    } else {
      // Model::MaxSize() keeps real lattices below this.
      if (count_ == std::numeric_limits<Anchor>::max()) throw std::bad_alloc();
      anchor = ++count_;
      entries_.Reserve(size_t{anchor} + 1);
    }
    entries_[anchor] = {size, 0, anchor, 0};
    ++loose_;
    return anchor;
  }

  // The reference is valid until the next Create or Unite.
  Cluster& Find(Anchor anchor) {
    // Two steps without a branch reach nearly every root; a longer path is halved.
    Anchor root = entries_[entries_[anchor].parent].parent;
    while (entries_[root].parent != root) {
      root = entries_[root].parent = entries_[entries_[root].parent].parent;
    }
    entries_[anchor].parent = root;
    return entries_[root];
  }

  Cluster& Root(Anchor root) { return entries_[root]; }

  // Notes that the clusters touch the rear side of `axis`, and replaces each anchor by the root
  // that the side is to hold.
  void KeepForRear(std::span<Anchor> anchors, int axis) {
    int64_t newly_kept = 0;
    for (Anchor& anchor : anchors) {
      Cluster& cluster = Find(anchor);
      newly_kept += !(cluster.marks & kKept);
      cluster.marks |= kKept | 1 << axis;
      anchor = cluster.parent;
    }
    loose_ -= newly_kept;
  }

  // Returns the root.
  Anchor Grow(Anchor anchor, uint64_t gain) {
    Cluster& cluster = Find(anchor);
    cluster.size += gain;
    return cluster.parent;
  }

  // The root of the larger cluster stays.
  void Unite(Anchor one, Anchor other) {
    const Anchor one_root = Find(one).parent;
    const Anchor other_root = Find(other).parent;
    const Anchor kept_root =
        entries_[one_root].size < entries_[other_root].size ? other_root : one_root;
    Cluster& kept = entries_[kept_root];
    Cluster& joined = entries_[one_root ^ other_root ^ kept_root];
    const uint64_t gain = joined.size;
    joined.size = 0;  // In this order, so that a cluster may be united with itself.
    joined.parent = kept.parent;
    kept.size += gain;
    kept.marks |= joined.marks;
  }

  // Roots, and other entries of size 0.
  std::span<Cluster> all() {
    return count_ == 0 ? std::span<Cluster>() : std::span(entries_.data() + 1, count_);
  }

  // Whether so many anchors that no rear side holds are new that Recycle would be worth its pass.
  bool AreWorthRecycling(uint32_t least) const { return loose_ > int64_t{least} + count_ / 8; }

  // Recycling takes two steps. Each anchor that a zone still has goes through Spare, which returns
  // the one to have instead; Recycle then frees the rest, and adds their clusters to `finished`.
  Anchor Spare(Anchor anchor) {
    Cluster& cluster = Find(anchor);
    cluster.seam_node = kSpared;
    return cluster.parent;
  }
  void Recycle(Tally& finished) {
    loose_ = recycled_ = 0;
    for (Anchor anchor = count_; anchor > 0; --anchor) {
      Cluster& entry = entries_[anchor];
      if (std::exchange(entry.seam_node, 0) == kSpared || entry.marks & kKept) continue;
      finished.Add(entry.size);
      entry = {0, 0, std::exchange(recycled_, anchor), 0};
    }
  }

  void Transfer(Archive& archive) {
    archive.Values(count_, recycled_, loose_);
    archive.Array(entries_, size_t{count_} + 1);
  }

 private:
  static constexpr uint32_t kSpared = ~uint32_t{0};  // No seam node has this number.

  Buffer<Cluster> entries_;
  Anchor count_ = 0;
  Anchor recycled_ = 0;  // The first that is free again.
  int64_t loose_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_ANCHORS_H_
