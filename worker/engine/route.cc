#include "worker/engine/route.h"

#include <algorithm>

#include "common/physics/cost.h"
#include "worker/engine/planner.h"
#include "worker/engine/sheets.h"

namespace percolab {
namespace {

template <typename T>
size_t BytesOf(const std::vector<T>& items) {
  return items.capacity() * sizeof(T);
}

size_t BytesOf(const Step& step) {
  size_t bytes = sizeof(Step) + BytesOf(step.planes.list) + BytesOf(step.sheets) +
                 BytesOf(step.zones) + BytesOf(step.to_old_neighbours) +
                 BytesOf(step.to_new_neighbours) + BytesOf(step.to_rears) + BytesOf(step.rear_gaps);
  for (const ZoneStep& zone : step.zones) {
    bytes += BytesOf(zone.strands) + BytesOf(zone.row_starts) + BytesOf(zone.deliveries) +
             BytesOf(zone.bundles) + BytesOf(zone.seams) + BytesOf(zone.front_gaps);
    for (const Seam& seam : zone.seams) bytes += BytesOf(seam.bundles);
  }
  return bytes;
}

}  // namespace

bool Route::IsFor(const Model& model, std::span<const uint32_t> sizes) const {
  return model == layout_.model() && std::ranges::equal(sizes, sizes_);
}

void Route::SkipTo(uint32_t last_size, uint32_t size) {
  latest_ = LayOutSheets(layout_, last_size, size);
  taken_ = kept_.size();
}

const Step& Route::Next(uint32_t target) {
  if (++taken_ < kept_.size()) return kept_[taken_];
  const bool follows_kept = taken_ == kept_.size();
  latest_ = PlanStep(layout_, follows_kept ? kept_.back() : latest_, target);
  if (!follows_kept || kept_bytes_ + BytesOf(latest_) > kKeptPlanBytes) return latest_;
  kept_bytes_ += BytesOf(latest_);
  return kept_.emplace_back(std::move(latest_));
}

}  // namespace percolab
