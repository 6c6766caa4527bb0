#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include "tests/worker/engine/whole_lattice.h"

namespace percolab {
namespace {

// One end of an open link.
struct Arc {
  size_t to;
  Shift winding;  // The copy of the cube in which it ends; 0 unless it is a seam link.
};

// The corner cube of a whole lattice, as a plain graph. Site i of cell c is number c b + i.
struct Corner {
  Corner(const WholeLattice& lattice, uint32_t corner_size)
      : model(lattice.model), size(static_cast<int>(corner_size)) {
    const Net& net = model.net();
    const auto bit = [&](uint32_t layer, size_t cell) {
      return lattice.bits[layer * model.Cells(lattice.size) + Index(At(cell), lattice.size)] != 0;
    };
    for (size_t site = 0; site < model.Sites(size); ++site) {
      present.push_back(model.SiteLayers() == 0 || bit(site % net.sites, site / net.sites));
      occupied += model.kind() == Kind::kSite && present.back();
    }
    arcs.resize(present.size());
    for (size_t cell = 0; cell < model.Cells(size); ++cell) {
      for (uint32_t i = 0; i < net.links.size(); ++i) {
        if (model.LinkLayers() > 0 && !bit(model.SiteLayers() + i, cell)) continue;
        occupied += model.kind() == Kind::kBond;
        Add(net.links[i], cell);
      }
    }
  }

  size_t Index(const Shift& x, size_t side) const {
    size_t index = 0;
    for (int a = 0; a < model.dim(); ++a) index = index * side + x[a];
    return index;
  }

  Shift At(size_t cell) const {
    Shift x{};
    for (int a = model.dim() - 1; a >= 0; --a, cell /= size) x[a] = static_cast<int>(cell % size);
    return x;
  }

  void Add(const Link& link, size_t cell) {
    Shift far = At(cell), there{}, back{};
    for (int a = 0; a < model.dim(); ++a) {
      far[a] += link.shift[a];
      there[a] = far[a] < 0 ? -1 : far[a] / size;
      back[a] = -there[a];
      far[a] -= there[a] * size;
    }
    const size_t from = cell * model.net().sites + link.from;
    const size_t to = Index(far, size) * model.net().sites + link.to;
    if (!present[from] || !present[to]) return;
    arcs[from].push_back({to, there});
    arcs[to].push_back({from, back});
  }

  const Model& model;
  int size;
  uint64_t occupied = 0;
  std::vector<bool> present;
  std::vector<std::vector<Arc>> arcs;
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
  const size_t volume = cube.present.size();
  Filling filling{std::vector<int>(volume, -1), {}};
  std::vector<Shift> image(volume);  // The copy of the cube in which a site was first reached.
  for (size_t seed = 0; seed < volume; ++seed) {
    if (filling.cluster_of[seed] >= 0 || !cube.present[seed]) continue;
    FilledCluster cluster;
    filling.cluster_of[seed] = filling.clusters.size();
    for (std::vector<size_t> pending = {seed}; !pending.empty();) {
      const size_t site = pending.back();
      pending.pop_back();
      ++cluster.size;
      const Shift x = cube.At(site / cube.model.net().sites);
      for (int axis = 0; axis < cube.model.dim(); ++axis) {
        cluster.touches_low |= (x[axis] == 0) << axis;
        cluster.touches_high |= (x[axis] == cube.size - 1) << axis;
      }
      for (const auto& [next, winding] : cube.arcs[site]) {
        if (!periodic && winding != Shift{}) continue;
        Shift reached_in = image[site];
        for (int a = 0; a < kMaxDim; ++a) reached_in[a] += winding[a];
        if (filling.cluster_of[next] < 0) {
          filling.cluster_of[next] = filling.clusters.size();
          image[next] = reached_in;
          pending.push_back(next);
        }
        for (int a = 0; a < kMaxDim; ++a) cluster.wraps |= (image[next][a] != reached_in[a]) << a;
      }
    }
    filling.clusters.push_back(cluster);
  }
  return filling;
}

}  // namespace

Record FloodFill(const WholeLattice& lattice, uint32_t size) {
  const Corner cube(lattice, size);
  const Filling open = Fill(cube, false);
  const Filling periodic = Fill(cube, true);
  Record record;
  record.size = size;
  record.occupied = cube.occupied;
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
  for (size_t site = 0; site < cube.arcs.size(); ++site) {
    for (const auto& [other, winding] : cube.arcs[site]) {
      if (winding != Shift{} && open.cluster_of[site] == open.cluster_of[other])
        infinite.insert(open.cluster_of[site]);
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
