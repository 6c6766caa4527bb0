// Where a growing cube gets its sites and links from.
#ifndef WORKER_ENGINE_PLANE_SOURCE_H_
#define WORKER_ENGINE_PLANE_SOURCE_H_

#include <cstdint>

#include "common/physics/lattice.h"
#include "worker/engine/bit_plane.h"

namespace percolab {

class PlaneSource {
 public:
  virtual ~PlaneSource() = default;

  // Sets a bit for each occupied site, or open link, of one layer of Box::Plane(dim, level, axis),
  // and clears the rest of the last word. Every layer of every plane that has sites is asked for
  // once, in the order of (level, axis, layer).
  virtual void Draw(uint32_t level, int axis, int layer, BitPlane& bits) = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_PLANE_SOURCE_H_
