// Measures a cube, open and periodic, and leaves it ready to grow on.
#ifndef WORKER_ENGINE_GAUGE_H_
#define WORKER_ENGINE_GAUGE_H_

#include <array>
#include <atomic>
#include <vector>

#include "proto/record.h"
#include "worker/engine/cube.h"
#include "worker/engine/torus.h"

namespace percolab {

class Gauge {
 public:
  explicit Gauge(Cube& cube) : cube_(cube), anchors_(cube.workshop().anchors) {}

  // Requires a whole cube, of size 1 or more. The record is valid until the next call. Returns
  // null if it gave up because `stop` was set; the cube must then be started again.
  const Record* Measure(const std::atomic<bool>& stop);

 private:
  // The front side of `axis` is that axis's own plane, and a rim of each later axis's plane.
  // These link their part of it to the rear side, and note whether a cluster spans the axis.
  void CloseOwnPlane(int axis, const std::atomic<bool>& stop);
  void CloseRim(int axis, int face_axis);

  Torus::Node NodeOfAnchor(Anchor anchor);
  Torus::Node NodeOfLabel(int face_axis, uint32_t label);
  void WriteRecord(const Tally& open_clusters);

  Cube& cube_;
  Anchors& anchors_;
  Torus torus_;
  uint32_t spanned_axes_ = 0;
  std::array<Buffer<Torus::Node>, kMaxDim> label_nodes_;  // For each face and label; 0 at first.
  Buffer<Anchor> anchors_with_nodes_;
  size_t anchors_with_nodes_count_ = 0;
  Buffer<uint32_t> face_positions_;
  Buffer<uint32_t> rear_positions_;
  Buffer<Hit> hits_;
  Record record_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_GAUGE_H_
