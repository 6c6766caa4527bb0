// Measures a cube, open and periodic, and leaves it ready to grow on.
#ifndef WORKER_ENGINE_GAUGE_H_
#define WORKER_ENGINE_GAUGE_H_

#include <array>
#include <atomic>

#include "common/physics/observables.h"
#include "worker/engine/cube.h"
#include "worker/engine/torus.h"

namespace percolab {

class Gauge {
 public:
  explicit Gauge(Cube& cube) : cube_(cube), shop_(cube.workshop()) {}

  // Requires a cube that has just reached the size it grew towards. The record is valid until the
  // next call. Returns null if it gave up because `stop` was set.
  const Record* Measure(const std::atomic<bool>& stop);

 private:
  // Gives the face's anchored clusters their nodes, and clears the slots of the others.
  void EnterFace(int axis);

  // The front side of `axis` is that axis's own plane, and a rim of each later axis's plane.
  // These link their part of it to the rear side.
  void CloseOwnPlane(int axis, const std::atomic<bool>& stop);
  void CloseRim(int axis, int face_axis);

  // Follows the first `count` links of `fronts_` and `rears_`.
  void Link(int axis, int face_axis, size_t count);
  Torus::Node NodeOf(Anchor anchor);
  void NoteSpanning(Anchor on_front_side, int axis);
  void WriteRecord(const Tally& open_clusters);

  Cube& cube_;
  Workshop& shop_;
  Torus torus_;
  uint32_t spanned_axes_ = 0;
  std::array<Buffer<Torus::Node>, kMaxDim> label_nodes_;  // For each face and label.
  Buffer<uint32_t> fronts_;  // A batch of open seam links: the label at one end,
  Buffer<Anchor> rears_;     // and the anchor at the other.
  Buffer<uint32_t> face_positions_;
  Buffer<uint32_t> rear_positions_;
  Buffer<Hit> hits_;
  Record record_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_GAUGE_H_
