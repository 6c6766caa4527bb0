#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include "tests/worker/engine/whole_lattice.h"

namespace percolab {
namespace {

using Point = std::array<int, kMaxDim>;

// The corner cube of a whole lattice.
struct Corner {
  const WholeLattice& lattice;
  int size;

  size_t Index(const Point& x, int side) const {
    size_t index = 0;
    for (int a = 0; a < lattice.model.dim(); ++a) index = index * side + x[a];
    return index;
  }
  size_t Index(const Point& x) const { return Index(x, size); }

  Point At(size_t index) const {
    Point x{};
    for (int a = lattice.model.dim() - 1; a >= 0; --a, index /= size) x[a] = index % size;
    return x;
  }

  Point Step(Point x, int axis, int step) const {
    x[axis] = (x[axis] + step + size) % size;
    return x;
  }

  bool Present(const Point& x) const {
    return lattice.model.kind() == Kind::kBond || lattice.bits[Index(x, lattice.size)];
  }

  // The link that x owns.
  bool Open(const Point& x, int axis) const {
    if (lattice.model.kind() == Kind::kSite) return Present(x) && Present(Step(x, axis, -1));
    return lattice.bits[axis * lattice.model.Cells(lattice.size) + Index(x, lattice.size)];
  }
};

struct FilledCluster {
  uint64_t size = 0;
  uint32_t wraps = 0;  // One bit an axis, as are the next two.
  uint32_t touches_low = 0;
  uint32_t touches_high = 0;
};

struct Filling {
  std::vector<int> cluster_of;  // -1 where no site is.
  std::vector<FilledCluster> clusters;
};

Filling Fill(const Corner& cube, bool periodic) {
  const size_t volume = cube.lattice.model.Cells(cube.size);
  Filling filling{std::vector<int>(volume, -1), {}};
  std::vector<Point> image(volume);  // The copy of the cube in which a site was first reached.
  for (size_t seed = 0; seed < volume; ++seed) {
    if (filling.cluster_of[seed] >= 0 || !cube.Present(cube.At(seed))) continue;
    FilledCluster cluster;
    filling.cluster_of[seed] = filling.clusters.size();
    for (std::vector<Point> pending = {cube.At(seed)}; !pending.empty();) {
      const Point x = pending.back();
      pending.pop_back();
      ++cluster.size;
      for (int axis = 0; axis < cube.lattice.model.dim(); ++axis) {
        cluster.touches_low |= (x[axis] == 0) << axis;
        cluster.touches_high |= (x[axis] == cube.size - 1) << axis;
        for (const int step : {-1, 1}) {
          const Point y = cube.Step(x, axis, step);
          const Point& owner = step < 0 ? x : y;
          const bool seam = owner[axis] == 0;
          if ((seam && !periodic) || !cube.Open(owner, axis)) continue;
          Point reached_in = image[cube.Index(x)];
          if (seam) reached_in[axis] += step;
          const size_t next = cube.Index(y);
          if (filling.cluster_of[next] < 0) {
            filling.cluster_of[next] = filling.clusters.size();
            image[next] = reached_in;
            pending.push_back(y);
          }
          for (int a = 0; a < kMaxDim; ++a) cluster.wraps |= (image[next][a] != reached_in[a]) << a;
        }
      }
    }
    filling.clusters.push_back(cluster);
  }
  return filling;
}

}  // namespace

Record FloodFill(const WholeLattice& lattice, uint32_t size) {
  const Corner cube{lattice, static_cast<int>(size)};
  const Filling open = Fill(cube, false);
  const Filling periodic = Fill(cube, true);
  Record record;
  record.size = size;
  record.clusters = periodic.clusters.size();
  record.clusters_open = open.clusters.size();

  uint32_t spanned = 0;
  for (const FilledCluster& cluster : open.clusters) {
    record.smax_open = std::max(record.smax_open, cluster.size);
    spanned |= cluster.touches_low & cluster.touches_high;
  }
  record.span_axes = std::popcount(spanned);

  uint32_t wrapped = 0;
  for (const FilledCluster& cluster : periodic.clusters) {
    record.smax = std::max(record.smax, cluster.size);
    record.sum_s2 += Uint128{cluster.size} * cluster.size;
    record.n_wrap += cluster.wraps != 0;
    wrapped |= cluster.wraps;
    for (size_t k = 0; uint64_t{1} << k <= cluster.size; ++k) {
      if (k == record.n_s.size()) record.n_s.push_back(0);
      ++record.n_s[k];
    }
  }
  record.wrap_axes = std::popcount(wrapped);

  std::set<int> infinite;
  for (size_t index = 0; index < open.cluster_of.size(); ++index) {
    const Point x = cube.At(index);
    if (lattice.model.kind() == Kind::kSite) record.occupied += cube.Present(x);
    for (int axis = 0; axis < lattice.model.dim(); ++axis) {
      if (lattice.model.kind() == Kind::kBond) record.occupied += cube.Open(x, axis);
      if (x[axis] == 0 && cube.Open(x, axis) &&
          open.cluster_of[index] == open.cluster_of[cube.Index(cube.Step(x, axis, -1))]) {
        infinite.insert(open.cluster_of[index]);
      }
    }
  }
  record.n_inf = infinite.size();
  return record;
}

void PrintTo(const Record& record, std::ostream* out) {
  *out << "{L " << record.size << ", occupied " << record.occupied << ", clusters "
       << record.clusters << ", open " << record.clusters_open << ", smax " << record.smax
       << ", open " << record.smax_open << ", sum_s2 " << static_cast<long double>(record.sum_s2)
       << ", n_inf " << record.n_inf << ", n_wrap " << record.n_wrap << ", wrap_axes "
       << record.wrap_axes << ", span_axes " << record.span_axes << ", n_s";
  for (const uint64_t count : record.n_s) *out << ' ' << count;
  *out << '}';
}

}  // namespace percolab
