// The steps through one grid of sizes. Small steps take longer to plan than to take, so the first
// ones are kept from one replica to the next.
#ifndef WORKER_ENGINE_ROUTE_H_
#define WORKER_ENGINE_ROUTE_H_

#include <cstddef>
#include <deque>
#include <span>
#include <vector>

#include "worker/engine/layout.h"
#include "worker/engine/step.h"

namespace percolab {

class Route {
 public:
  Route(const Model& model, std::span<const uint32_t> sizes, const Tuning& tuning)
      : layout_(model, sizes.back(), tuning), sizes_(sizes.begin(), sizes.end()) {}

  bool IsFor(const Model& model, std::span<const uint32_t> sizes) const;
  const Layout& layout() const { return layout_; }

  // Goes back to size 0.
  void Rewind() { taken_ = 0; }

  // Goes to the end of the step between these sizes.
  void SkipTo(uint32_t last_size, uint32_t size);

  // The next step towards `target`, the first size of the grid that is not reached yet. It is
  // valid until the next call.
  const Step& Next(uint32_t target);

 private:
  const Layout layout_;
  const std::vector<uint32_t> sizes_;
  std::deque<Step> kept_ = std::deque<Step>(1);  // From the empty step before the first.
  size_t kept_bytes_ = 0;
  size_t taken_ = 0;
  Step latest_;  // If it is not kept.
};

}  // namespace percolab

#endif  // WORKER_ENGINE_ROUTE_H_
