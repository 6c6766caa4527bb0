// Boxes of sites, and where their sites lie in flat arrays.
#ifndef WORKER_ENGINE_BOX_H_
#define WORKER_ENGINE_BOX_H_

#include <array>
#include <cstdint>
#include <span>

#include "common/physics/lattice.h"
#include "worker/engine/buffer.h"

namespace percolab {

using PerAxis = std::array<uint32_t, kMaxDim>;

// A plane is a box of extent 1 along one axis, and a rim along two. Holds at most 2^30 sites.
struct Box {
  int dim = 0;
  PerAxis extent{};

  // The plane x_axis = level that the lattice gains on its way from size `level` to `level` + 1.
  // The axes take turns, so the earlier ones have grown already. Empty at level 0, but for the
  // last axis, whose plane is the origin.
  static Box Plane(int dim, uint32_t level, int axis) {
    Box plane{.dim = dim};
    for (int a = 0; a < kMaxDim; ++a) plane.extent[a] = a == axis ? 1 : level + (a < axis);
    return plane;
  }

  // One side of the cube of the given size.
  static Box Side(int dim, uint32_t size, int axis);

  // The same box with extent 1 along `axis`.
  Box Flattened(int axis) const {
    Box flat = *this;
    flat.extent[axis] = 1;
    return flat;
  }

  uint32_t Sites() const;

  // Steps along each axis when the box is stored in C order: the last axis runs fastest.
  PerAxis Strides() const;

  // origin + x . strides for every site x of the box, in C order. The result lives in `storage`.
  std::span<uint32_t> Positions(const PerAxis& strides, uint32_t origin,
                                Buffer<uint32_t>& storage) const;
};

// The axis along which the rows of a plane across `axis` run: the last of the others.
constexpr int RowAxis(int dim, int axis) { return axis == dim - 1 ? dim - 2 : dim - 1; }

}  // namespace percolab

#endif  // WORKER_ENGINE_BOX_H_
