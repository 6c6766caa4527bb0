#include "proto/lattice.h"

#include <array>
#include <cmath>

namespace percolab {
namespace {

struct Dimension {
  uint32_t max_size;
  double site_threshold;
  double bond_threshold;
};

// 3D thresholds: Wang, Zhou, Zhang, Garoni and Deng, arXiv:1302.0421.
// 4D to 7D: Mertens and Moore, arXiv:1806.08067.
constexpr std::array<Dimension, kMaxDim - kMinDim + 1> kDimensions = {{
    {10'000'000, 0.59274605079, 0.5},
    {30'000, 0.3116077, 0.24881182},
    {1000, 0.19688561, 0.16013122},
    {160, 0.14079633, 0.11817145},
    {56, 0.109016661, 0.09420165},
    {28, 0.088951121, 0.078675230},
}};

}  // namespace

uint64_t DrawThreshold(double p) { return std::llround(std::ldexp(p, 32)); }

uint32_t MaxSize(int dim) { return kDimensions.at(dim - kMinDim).max_size; }

double CriticalP(Model model, int dim) {
  const Dimension& dimension = kDimensions.at(dim - kMinDim);
  return model == Model::kSite ? dimension.site_threshold : dimension.bond_threshold;
}

uint64_t Volume(int dim, uint32_t size) {
  uint64_t volume = 1;
  for (int axis = 0; axis < dim; ++axis) volume *= size;
  return volume;
}

}  // namespace percolab
