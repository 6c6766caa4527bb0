#include "proto/cost.h"

namespace percolab {

uint64_t ReplicaBytes(Model /*model*/, int dim, double /*p*/, uint32_t largest_size) {
  return (uint64_t{4} << 20) + 20 * Volume(dim - 1, largest_size) * dim;
}

double ReplicaSeconds(Model model, int dim, double /*p*/, std::span<const uint32_t> sizes) {
  double nanoseconds = (model == Model::kSite ? 2.0 : 4.0) * Volume(dim, sizes.back());
  for (uint32_t size : sizes) nanoseconds += 1000 + 5.0 * dim * Volume(dim - 1, size);
  return nanoseconds * 1e-9;
}

}  // namespace percolab
