#include "worker/engine/torus.h"

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

namespace percolab {

void Torus::Start(int dim, const Tally& open_clusters) {
  dim_ = dim;
  count_ = 0;
  tally_ = open_clusters;
  self_linked_ = 0;
  wrapping_ = 0;
  wrapped_axes_ = 0;
}

Torus::Node Torus::Add(uint64_t size) {
  // MaxSize() keeps real lattices below this.
  if (count_ == std::numeric_limits<Node>::max()) throw std::bad_alloc();
  const Node node = ++count_;
  entries_.Reserve(size_t{node} + 1)[node] = {size, node, false, false};
  offsets_.Reserve((size_t{node} + 1) * dim_);
  std::fill_n(OffsetOf(node), kMaxDim, 0);  // A fixed length is quicker; the excess is unused.
  return node;
}

Torus::Node Torus::Find(Node node, uint32_t sign, PerAxis& winding) {
  for (; entries_[node].parent != node; node = entries_[node].parent) {
    const uint32_t* offset = OffsetOf(node);
    for (int axis = 0; axis < dim_; ++axis) winding[axis] += sign * offset[axis];
  }
  return node;
}

void Torus::Link(Node front, Node rear, int axis) {
  if (front == rear && !std::exchange(entries_[front].self_linked, true)) ++self_linked_;

  // Becomes the offset of the rear's root from the front's.
  PerAxis winding{};
  winding[axis] = 1;
  Node root = Find(front, 1, winding);
  Node other = Find(rear, -1, winding);

  if (root == other) {
    uint32_t axes = 0;
    for (int a = 0; a < dim_; ++a) axes |= uint32_t{winding[a] != 0} << a;
    wrapped_axes_ |= axes;
    if (axes != 0 && !std::exchange(entries_[root].wraps, true)) ++wrapping_;
    return;
  }
  // The smaller cluster goes under the larger, which keeps the trees shallow.
  uint32_t sign = 1;
  if (entries_[root].size < entries_[other].size) {
    std::swap(root, other);
    sign = -1;
  }
  Entry& kept = entries_[root];
  Entry& joined = entries_[other];
  tally_.Merge(kept.size, joined.size);
  kept.size += joined.size;
  wrapping_ -= kept.wraps && joined.wraps;
  kept.wraps |= joined.wraps;
  joined.parent = root;
  for (int a = 0; a < dim_; ++a) OffsetOf(other)[a] = sign * winding[a];
}

}  // namespace percolab
