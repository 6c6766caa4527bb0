// Boxes of cells. A layer of a box is stored in C order: the last axis runs fastest, with no gaps.
#ifndef WORKER_ENGINE_BOX_H_
#define WORKER_ENGINE_BOX_H_

#include <algorithm>
#include <cstdint>

#include "common/physics/net.h"

namespace percolab {

// The cells with begin <= x < end. Axes beyond the lattice's dimension run from 0 to 1.
struct Box {
  Shift begin = {};
  Shift end = {};

  static Box Cube(int dim, uint32_t size) { return Slab(dim, 0, size, dim - 1); }

  // What the cube gains across `axis` on its way from size `from` to size `to`. The axes take
  // turns, so the earlier ones have grown already. From size 0, the last axis gets the whole cube.
  static Box Slab(int dim, uint32_t from, uint32_t to, int axis) {
    Box slab;
    for (int a = 0; a < kMaxDim; ++a)
      slab.end[a] = static_cast<int32_t>(a >= dim ? 1 : a <= axis ? to : from);
    slab.begin[axis] = static_cast<int32_t>(from);
    return slab;
  }

  // The part with first <= x_axis < first + count.
  Box Slice(int axis, int32_t first, int32_t count = 1) const {
    Box slice = *this;
    slice.begin[axis] = std::max(begin[axis], first);
    slice.end[axis] = std::min(end[axis], first + count);
    return slice;
  }

  // The cells x of this box for which x + shift lies in `other`.
  Box Reaching(const Box& other, const Shift& shift = {}) const {
    Box part;
    for (int a = 0; a < kMaxDim; ++a) {
      part.begin[a] = std::max(begin[a], other.begin[a] - shift[a]);
      part.end[a] = std::min(end[a], other.end[a] - shift[a]);
    }
    return part;
  }

  // Whether a link could join the two.
  bool Touches(const Box& other) const {
    for (int a = 0; a < kMaxDim; ++a) {
      if (begin[a] > other.end[a] || other.begin[a] > end[a]) return false;
    }
    return true;
  }

  bool empty() const {
    bool is_empty = false;
    for (int a = 0; a < kMaxDim; ++a) is_empty |= begin[a] >= end[a];
    return is_empty;
  }

  // These require a box that is not empty, and has fewer than 2^31 cells.
  uint32_t Extent(int axis) const { return end[axis] - begin[axis]; }
  uint32_t Cells() const {
    uint32_t cells = 1;
    for (int a = 0; a < kMaxDim; ++a) cells *= Extent(a);
    return cells;
  }
  // The axis along which cells follow each other in memory.
  int RowAxis() const {
    int axis = kMaxDim - 1;
    while (axis > 0 && Extent(axis) == 1) --axis;
    return axis;
  }
};

}  // namespace percolab

#endif  // WORKER_ENGINE_BOX_H_
