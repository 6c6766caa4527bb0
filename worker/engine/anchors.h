// The one union-find that all faces share. A cluster gets an anchor here when something outside
// its own face must be able to find it: another face, or a rear side of the cube.
#ifndef WORKER_ENGINE_ANCHORS_H_
#define WORKER_ENGINE_ANCHORS_H_

#include <algorithm>
#include <cstdint>
#include <limits>
#include <new>

#include "worker/engine/buffer.h"
#include "worker/engine/tally.h"

namespace percolab {

// Anchors are numbered from 1, so that 0 can mean "none". They are never recycled: there is at
// most one for each site of a rim, and the rims add up to a surface.
using Anchor = uint32_t;

// Every method takes any anchor of a cluster, not only its root.
class Anchors {
 public:
  struct Cluster {
    uint64_t size : 56;      // 0, but at a root.
    uint64_t rear_axes : 8;  // Bit a: the cluster has a site with x_a = 0.
    Anchor parent;
    uint32_t seam_node;  // For the measurement's use.
  };

  void Clear() { count_ = 0; }

  Anchor Create(uint64_t size) {
    // MaxSize() keeps real lattices below this.
    if (count_ == std::numeric_limits<Anchor>::max()) throw std::bad_alloc();
    const Anchor anchor = ++count_;
    entries_.Reserve(size_t{anchor} + 1)[anchor] = {size, 0, anchor, 0};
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

  // Returns the root.
  Anchor Grow(Anchor anchor, uint64_t gain) {
    Cluster& cluster = Find(anchor);
    cluster.size += gain;
    return cluster.parent;
  }

  // The older root stays, which is mostly that of the larger cluster.
  void Unite(Anchor one, Anchor other) {
    const Anchor one_root = Find(one).parent;
    const Anchor other_root = Find(other).parent;
    Cluster& kept = entries_[std::min(one_root, other_root)];
    Cluster& joined = entries_[std::max(one_root, other_root)];
    const uint64_t gain = joined.size;
    joined.size = 0;  // In this order, so that a cluster may be united with itself.
    joined.parent = kept.parent;
    kept.size += gain;
    kept.rear_axes |= joined.rear_axes;
  }

  // Adds all anchored clusters to the tally, and sets their seam nodes to 0.
  void BeginMeasurement(Tally& tally) {
    Tally sum = tally;
    Cluster* entries = entries_.data();
    for (size_t anchor = 1, last = count_; anchor <= last; ++anchor) {
      sum.Add(entries[anchor].size);
      entries[anchor].seam_node = 0;
    }
    tally = sum;
  }

 private:
  Buffer<Cluster> entries_;
  Anchor count_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_ANCHORS_H_
