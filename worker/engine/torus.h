// Joins open clusters across the seams, and finds the loops that wind around the torus.
#ifndef WORKER_ENGINE_TORUS_H_
#define WORKER_ENGINE_TORUS_H_

#include <cstdint>

#include "worker/engine/box.h"
#include "worker/engine/buffer.h"
#include "worker/engine/tally.h"

namespace percolab {

// A union-find over the open clusters that a seam link touches. Each node knows in which copy of
// the cube it lies relative to its parent, as a whole vector: a parity would miss a loop that winds
// twice. The vectors are kept modulo 2^32, which no loop's winding number reaches.
class Torus {
 public:
  // Nodes are numbered from 1, so that 0 can mean "none".
  using Node = uint32_t;

  // Begins with the tally of all open clusters, and no link.
  void Start(int dim, const Tally& open_clusters);

  // Adds one of the open clusters.
  Node Add(uint64_t size);

  // Follows one open seam link, from the front side of `axis` to the rear side.
  void Link(Node front, Node rear, int axis);

  const Tally& periodic_clusters() const { return tally_; }
  uint64_t self_linked() const { return self_linked_; }    // The record n_inf.
  uint64_t wrapping() const { return wrapping_; }          // The record n_wrap.
  uint32_t wrapped_axes() const { return wrapped_axes_; }  // Bit a: some loop winds along a.

 private:
  struct Entry {
    uint64_t size;  // At a root: of the periodic cluster.
    Node parent;
    bool self_linked;
    bool wraps;  // At a root.
  };

  // Returns the root, and adds `sign` times the node's offset from it to `winding`.
  Node Find(Node node, uint32_t sign, PerAxis& winding);
  uint32_t* OffsetOf(Node node) { return offsets_.data() + size_t{node} * dim_; }

  int dim_ = 0;
  Node count_ = 0;
  Buffer<Entry> entries_;
  Buffer<uint32_t> offsets_;  // `dim_` for each node; all zero at a root.
  Tally tally_;
  uint64_t self_linked_ = 0;
  uint64_t wrapping_ = 0;
  uint32_t wrapped_axes_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_TORUS_H_
