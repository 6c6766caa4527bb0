// The one union-find that all faces share. A cluster gets an anchor here when something outside
// its own face must be able to find it: another face, or a rear side of the cube.
#ifndef WORKER_ENGINE_ANCHORS_H_
#define WORKER_ENGINE_ANCHORS_H_

#include <cstdint>
#include <limits>
#include <new>
#include <utility>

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
    uint64_t size : 56;
    uint64_t rear_axes : 8;  // Bit a: the cluster has a site with x_a = 0.
    Anchor parent;
    uint32_t seam_node;  // For the measurement's use, and 0 outside of one.
  };

  void Clear() {
    count_ = 0;
    tally_ = {};
  }

  Anchor Create(uint64_t size) {
    // MaxSize() keeps real lattices below this.
    if (count_ == std::numeric_limits<Anchor>::max()) throw std::bad_alloc();
    const Anchor anchor = ++count_;
    entries_.Reserve(size_t{anchor} + 1)[anchor] = {size, 0, anchor, 0};
    tally_.Add(size);
    return anchor;
  }

  // The reference is valid until the next Create or Unite.
  Cluster& Find(Anchor anchor) {
    // Two steps without a branch reach nearly every root.
    Anchor root = entries_[entries_[anchor].parent].parent;
    while (entries_[root].parent != root) root = entries_[root].parent;
    entries_[anchor].parent = root;
    return entries_[root];
  }

  // Returns the root.
  Anchor Grow(Anchor anchor, uint64_t gain) {
    Cluster& cluster = Find(anchor);
    tally_.Grow(cluster.size, gain);
    cluster.size += gain;
    return cluster.parent;
  }

  void Unite(Anchor one, Anchor other) {
    Cluster* larger = &Find(one);
    Cluster* smaller = &Find(other);
    if (larger == smaller) return;
    if (larger->size < smaller->size) std::swap(larger, smaller);
    tally_.Merge(larger->size, smaller->size);
    larger->size += smaller->size;
    larger->rear_axes |= smaller->rear_axes;
    smaller->parent = larger->parent;
  }

  // All anchored clusters, at their present sizes.
  const Tally& tally() const { return tally_; }

 private:
  Buffer<Cluster> entries_;
  Anchor count_ = 0;
  Tally tally_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_ANCHORS_H_
