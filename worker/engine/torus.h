// Joins open clusters across the seams, and finds the loops that wind around the torus.
#ifndef WORKER_ENGINE_TORUS_H_
#define WORKER_ENGINE_TORUS_H_

#include <cstdint>
#include <span>

#include "common/physics/net.h"
#include "worker/engine/buffer.h"
#include "worker/engine/size_counter.h"

namespace percolab {

// A union-find over anchored clusters that a seam link touches. Each node knows in which copy of
// the cube it lies relative to its parent, as a whole vector: a parity would miss a loop that winds
// twice. The vectors are kept modulo 2^32, which no loop's winding number reaches.
class Torus {
 public:
  // Nodes are numbered from 1, so that 0 can mean "none". A parent comes before its child.
  using Node = uint32_t;

  // Begins with no node.
  void Start(int dim);

  // Takes the memory of these buffers for its own, or gives it back.
  void Trade(Buffer<uint32_t>& one, Buffer<uint64_t>& other) {
    entries_.Trade(one);
    further_offsets_.Trade(other);
  }

  // Makes room for this many more calls of NodeOf.
  void Reserve(size_t nodes);

  // The node of an open cluster. `slot` belongs to that cluster, and is 0 until the first call.
  // Whether a cluster is new cannot be predicted, so this does not branch on it.
  Node NodeOf(Node& slot, uint64_t size) {
    const Node next = count_ + 1;
    const Node is_new = slot == 0;
    entries_[next] = {FourAxes{}, size, next, false, false};
    count_ += is_new;
    return slot |= next & -is_new;
  }

  // Adds the sites of a cluster that needs no node of its own.
  void Grow(Node node, uint64_t gain) { entries_[node].size += gain; }

  // Numbers a winding for use in a Path. Number 0 is no winding.
  uint32_t AddWinding(const Shift& winding);

  // From one node back across a seam to a front cluster, and on across the latest winding to
  // another. If the first winding is 0, that front cluster is the first node itself.
  struct Path {
    Node from;
    Node to;
    uint32_t first_winding;
  };
  void Follow(std::span<const Path> paths);

  struct Loops {
    uint64_t self_linked = 0;  // The record n_inf.
    uint64_t wrapping = 0;     // The record n_wrap.
    uint32_t axes = 0;         // The record wrap_axes.
  };
  // Counts each periodic cluster that has a node. Call it last.
  Loops Finish(SizeCounter& clusters);

 private:
  using FourAxes = uint32_t __attribute__((vector_size(16)));

  struct Entry {
    FourAxes offset;  // Zero at a root.
    uint64_t size;    // Its own, until Finish.
    Node parent;
    bool self_linked;
    bool wraps;  // Some loop through its tree was seen to wind.
  };

  struct Winding {
    FourAxes parts[2];
  };

  template <bool kManyAxes>
  void Join(std::span<const Path> paths);

  bool many_axes_ = false;  // More than four.
  Node count_ = 0;
  Node cleared_ = 0;  // Nodes whose further offsets are set.
  Buffer<Entry> entries_;
  Buffer<FourAxes> further_offsets_;
  uint32_t winding_count_ = 0;
  Buffer<Winding> windings_;
  Winding wound_ = {};  // Those of all loops, or-ed together.
};

}  // namespace percolab

#endif  // WORKER_ENGINE_TORUS_H_
