#include "worker/engine/box.h"

namespace percolab {

Box Box::Side(int dim, uint32_t size, int axis) {
  Box cube{.dim = dim};
  cube.extent.fill(size);
  return cube.Flattened(axis);
}

uint32_t Box::Sites() const {
  uint32_t sites = 1;
  for (int axis = 0; axis < dim; ++axis) sites *= extent[axis];
  return sites;
}

PerAxis Box::Strides() const {
  PerAxis strides{};
  uint32_t stride = 1;
  for (int axis = dim - 1; axis >= 0; --axis) {
    strides[axis] = stride;
    stride *= extent[axis];
  }
  return strides;
}

std::span<uint32_t> Box::Positions(const PerAxis& strides, uint32_t origin,
                                   Buffer<uint32_t>& storage) const {
  const uint32_t sites = Sites();
  if (sites == 0) return {};
  uint32_t* positions = storage.Reserve(sites);
  positions[0] = origin;
  size_t listed = 1;
  for (int axis = dim - 1; axis >= 0; --axis) {
    // Each step along the axis repeats all that is listed so far, shifted.
    const uint32_t stride = strides[axis];
    const uint32_t steps = extent[axis];
    if (steps == 1) continue;
    if (listed == 1) {
      // Eight at a time, into the buffer's slack: a rim is short, and a loop's last branch is dear.
      for (uint32_t step = 0; step < steps; step += 8) {
        uint32_t* eight = positions + step;
        for (uint32_t i = 0; i < 8; ++i) eight[i] = origin + step * stride + i * stride;
      }
    } else {
      for (uint32_t step = 1; step < steps; ++step) {
        uint32_t* copy = positions + step * listed;
        for (size_t i = 0; i < listed; ++i) copy[i] = positions[i] + step * stride;
      }
    }
    listed *= steps;
  }
  return {positions, sites};
}

}  // namespace percolab
