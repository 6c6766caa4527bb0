// Measures a cube, open and periodic, and leaves it ready to grow on.
#ifndef WORKER_ENGINE_GAUGE_H_
#define WORKER_ENGINE_GAUGE_H_

#include <atomic>
#include <vector>

#include "common/physics/observables.h"
#include "worker/engine/cube.h"
#include "worker/engine/torus.h"

namespace percolab {

class Gauge {
 public:
  explicit Gauge(Cube& cube) : cube_(cube), shop_(cube.workshop()) {}

  // Requires a cube whose last step was `step`, and reached a size of the grid. The record is valid
  // until the next call. Returns null if it gave up because `stop` was set.
  const Record* Measure(const Step& step, const std::atomic<bool>& stop);

 private:
  // Gives the zone's anchored clusters their nodes, and clears the slots of the others.
  void EnterZone(uint32_t zone);
  void Close(const Seam& seam);
  // Follows the links in `list`, and empties it.
  void Follow(const Seam& seam, LinkList& list);
  Torus::Node NodeOf(Anchor anchor);
  int SpannedAxes(const Step& step, const Tally& open_clusters);
  void WriteRecord(const Step& step, const Tally& open_clusters);

  Cube& cube_;
  Workshop& shop_;
  Torus torus_;
  std::vector<Buffer<Torus::Node>> label_nodes_;  // For each zone and label.
  Record record_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_GAUGE_H_
