// Measures a cube, open and periodic, and leaves it ready to grow on.
#ifndef WORKER_ENGINE_GAUGE_H_
#define WORKER_ENGINE_GAUGE_H_

#include <atomic>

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
  // What is known of a cluster of the zone at hand.
  struct Contact {
    Anchor anchor;  // Its own; or that of the first rear cluster that it was linked to; or 0.
    uint32_t winding : 24;  // Of that link, as the torus numbers them; 0 for its own anchor.
    uint32_t marks : 8;     // Of its own anchor.
  };

  const Record* MeasureInLentMemory(const Step& step, const std::atomic<bool>& stop);
  void TradeMemory();
  void EnterZone(Zone& zone);
  void Close(const Seam& seam, const Zone& zone, SizeCounter& joined);
  // Follows the links in `list`, and empties it.
  void Follow(LinkList& list, uint32_t winding, const Zone& zone, SizeCounter& joined);
  uint32_t SpannedAxes(const ZoneStep& plan, uint32_t known);
  void WriteRecord(const Step& step, const Tally& open, const Tally& periodic,
                   const Torus::Loops& loops, uint32_t spanned);

  Cube& cube_;
  Workshop& shop_;
  Torus torus_;
  Buffer<Contact> contacts_;  // By label.
  Record record_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_GAUGE_H_
