#include "common/physics/model.h"

#include <array>

namespace percolab {
namespace {

struct Dimension {
  uint32_t max_size;
  Published site_threshold;
  Published bond_threshold;
};

// 3D thresholds: Wang, Zhou, Zhang, Garoni and Deng, arXiv:1302.0421.
// 4D to 7D: Mertens and Moore, arXiv:1806.08067.
constexpr std::array<Dimension, kMaxDim - kMinDim + 1> kDimensions = {{
    {10'000'000, {0.59274605079}, {0.5}},
    {30'000, {0.3116077, 2e-7}, {0.24881182, 1e-7}},
    {1000, {0.19688561, 3e-8}, {0.16013122, 6e-8}},
    {160, {0.14079633, 4e-8}, {0.11817145, 3e-8}},
    {56, {0.109016661, 8e-9}, {0.09420165, 2e-8}},
    {28, {0.088951121, 1e-9}, {0.078675230, 2e-9}},
}};

}  // namespace

const char* KindName(Kind kind) { return kind == Kind::kSite ? "site" : "bond"; }

std::string Model::Name() const { return std::to_string(dim_) + "D " + KindName(kind_); }

uint32_t Model::MaxSize() const { return kDimensions.at(dim_ - kMinDim).max_size; }

uint64_t Model::Cells(uint32_t size) const {
  uint64_t cells = 1;
  for (int axis = 0; axis < dim_; ++axis) cells *= size;
  return cells;
}

Published Model::Threshold() const {
  const Dimension& dimension = kDimensions.at(dim_ - kMinDim);
  return kind_ == Kind::kSite ? dimension.site_threshold : dimension.bond_threshold;
}

}  // namespace percolab
