// Joins open clusters across the seams, and finds the loops that wind around the torus.
#ifndef WORKER_ENGINE_TORUS_H_
#define WORKER_ENGINE_TORUS_H_

#include <cstdint>
#include <span>

#include "common/physics/net.h"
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

  // Begins with the tally of all open clusters, and no node.
  void Start(int dim, const Tally& open_clusters);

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

  // Open seam links, each from fronts[i] to rears[i] in the copy `winding` away. The nodes from
  // `first_new_front` on were made for `fronts`, in order, and those from `first_new_rear` on for
  // `rears`.
  struct Links {
    Shift winding;
    std::span<const Node> fronts;
    const Node* rears;
    Node first_new_front;
    Node first_new_rear;
  };

  Node next_node() const { return count_ + 1; }
  void Link(const Links& links);

  const Tally& periodic_clusters() const { return tally_; }
  uint64_t self_linked() const { return self_linked_; }  // The record n_inf.
  uint64_t wrapping() const { return wrapping_; }        // The record n_wrap.
  int WrappedAxes() const;

 private:
  using FourAxes = uint32_t __attribute__((vector_size(16)));

  struct Entry {
    FourAxes offset;  // Zero at a root.
    uint64_t size;    // At a root: of the periodic cluster.
    Node parent;
    bool self_linked;
    bool wraps;  // At a root.
  };

  // `to` lies one winding further than `from`, or with `backwards` all ones, one back.
  struct Step {
    Node from;
    Node to;
    uint32_t backwards;
  };

  // Steps whose `to` has no link yet need no search from that end, and close no loop.
  template <bool kManyAxes>
  void AddLeaves(const Shift& winding, std::span<const Step> steps);
  template <bool kManyAxes>
  void Join(const Shift& winding, std::span<const Step> steps);

  bool many_axes_ = false;  // More than four.
  Node count_ = 0;
  Node cleared_ = 0;  // Nodes whose further offsets are set.
  Buffer<Entry> entries_;
  Buffer<FourAxes> further_offsets_;
  Buffer<Step> leaves_;
  Buffer<Step> joins_;
  Tally tally_;
  uint64_t self_linked_ = 0;
  uint64_t wrapping_ = 0;
  FourAxes windings_[2] = {};  // Of all loops, or-ed together.
};

}  // namespace percolab

#endif  // WORKER_ENGINE_TORUS_H_
