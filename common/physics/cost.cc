#include "common/physics/cost.h"

#include <algorithm>
#include <cmath>

namespace percolab {
namespace {

constexpr double kMebibyte = 1 << 20;
constexpr double kMargin = 1.08;

// What the engine holds for each site of a plane, on average.
struct PlaneDensities {
  PlaneDensities(const Model& model, double p) {
    const int dim = model.dim();
    // Every cluster has a first site, which has no open link to an earlier one. Where the plane is
    // more than a row, many such sites share a cluster, above the threshold most. That factor is
    // fitted, to err upwards.
    const double beyond = std::max(0.0, p / model.Threshold().value_or(Published{0.5}).value - 1);
    const double apart = dim == 2 ? 1 : std::pow(1 - p, 0.22 * dim) * std::exp(-0.75 * beyond);
    const double first = std::pow(1 - p, dim - 1) * apart;
    if (model.kind() == Kind::kSite) {
      open_links = p * p;
      clusters = p * first;
      // A sweep takes two planes at once.
      entries = clusters * (2 - p) + 2 * p - 3 * p * p + std::pow(p, 4);
    } else {
      open_links = p;
      clusters = first;
      entries = clusters + 1 - p;
    }
  }

  double open_links;  // Along one axis.
  double clusters;
  double entries;  // In the table of a sweep: the clusters behind, and the runs.
};

double SideSites(const Model& model, uint32_t size) { return 1.0 * model.Sites(size) / size; }

}  // namespace

uint64_t ReplicaBytes(const Model& model, double p, uint32_t largest_size) {
  const int dim = model.dim();
  const PlaneDensities plane(model, p);
  const double on_rims = 1 - std::pow(1 - std::min(1.0, (1 + 2 * p) / largest_size), dim - 1);
  const double joins = std::min(plane.open_links, plane.clusters);
  const double anchors = plane.clusters + joins / 2;
  const double tied = plane.clusters * on_rims;
  const double seam_nodes = std::min(2 * joins + tied, 2 * plane.clusters);

  // Bytes for each site of one side of the cube. There are `dim` front sides and as many rear ones.
  const double rear = 4 + 16 * anchors;
  const double face = 1 + (8 + 4.0 / dim) * plane.entries + 8 * tied + 48.0 / largest_size / dim;
  const double measurement = 4 * plane.clusters + (dim > 4 ? 48 : 32) * seam_nodes;
  // In two dimensions a side is a single row, whose seam links are followed in one batch.
  const double batch = dim == 2 ? 16 * plane.open_links : 0;
  const double bytes =
      kMargin * dim * (rear + face + measurement + batch) * SideSites(model, largest_size);

  // Each large array may end in a huge page that it hardly uses.
  const double huge_pages = std::min(bytes / 2, 2 * kMebibyte * (2 * dim + 6));
  return static_cast<uint64_t>(bytes + huge_pages + 3 * kMebibyte);
}

double ReplicaSeconds(const Model& model, double p, std::span<const uint32_t> sizes) {
  const bool sites = model.kind() == Kind::kSite;
  const int dim = model.dim();
  const PlaneDensities plane(model, p);
  const double ns_per_site = sites ? 0.3 + 1.5 * plane.entries : 0.15 * dim + 2.3 * plane.entries;
  const double ns_per_side_site = dim * (2 + 25 * plane.clusters + 25 * plane.open_links);
  double nanoseconds = ns_per_site * model.Sites(sizes.back()) + 500.0 * dim * sizes.back() +
                       2 * ns_per_side_site * SideSites(model, sizes.back());
  for (const uint32_t size : sizes)
    nanoseconds += 200 * dim + ns_per_side_site * SideSites(model, size);
  return nanoseconds * 1e-9;
}

}  // namespace percolab
