#include "worker/engine/torus.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <new>
#include <utility>

namespace percolab {

void Torus::Start(int dim) {
  many_axes_ = dim > 4;
  count_ = cleared_ = winding_count_ = 0;
  wound_ = {};
  AddWinding({});
}

void Torus::Reserve(size_t nodes) {
  // Model::MaxSize() keeps real lattices below this.
  if (count_ + nodes >= std::numeric_limits<Node>::max()) throw std::bad_alloc();
  entries_.Reserve(count_ + nodes + 1);
}

uint32_t Torus::AddWinding(const Shift& winding) {
  Winding& added = windings_.Reserve(winding_count_ + 1)[winding_count_] = {};
  std::memcpy(added.parts, winding.data(), sizeof winding);
  return winding_count_++;
}

void Torus::Follow(std::span<const Path> paths) {
  if (!many_axes_) return Join<false>(paths);
  FourAxes* offsets = further_offsets_.Reserve(size_t{count_} + 1) + 1;
  std::fill(offsets + std::exchange(cleared_, count_), offsets + count_, FourAxes{});
  Join<true>(paths);
}

template <bool kManyAxes>
void Torus::Join(std::span<const Path> paths) {
  Entry* const entries = entries_.data();
  FourAxes* const further = further_offsets_.data();
  const Winding* const windings = windings_.data();
  const Winding latest = windings[winding_count_ - 1];
  Winding wound = wound_;
  for (const Path path : paths) {
    Node from = path.from;
    Node to = path.to;
    entries[from].self_linked |= (from == to) & (path.first_winding == 0);

    // Both ends climb to their roots; `offset` stays that of the node `to` from the node `from`.
    FourAxes offset[2];
    for (int part = 0; part <= kManyAxes; ++part)
      offset[part] = latest.parts[part] - windings[path.first_winding].parts[part];
    const auto climb = [&] {
      offset[0] += entries[from].offset - entries[to].offset;
      if (kManyAxes) offset[1] += further[from] - further[to];
      from = entries[from].parent;
      to = entries[to].parent;
    };
    climb();
    do {
      climb();
    } while (((entries[from].parent ^ from) | (entries[to].parent ^ to)) != 0);

    // The later root goes under the earlier. A loop makes a root join itself, with an offset of 0:
    // that is cheaper than a branch.
    const uint32_t if_loop = -uint32_t{from == to};
    const uint32_t if_swapped = -uint32_t{to < from};
    const Node child = std::max(from, to);
    FourAxes winds{};
    for (int part = 0; part <= kManyAxes; ++part) {
      (part == 0 ? entries[child].offset : further[child]) =
          ((offset[part] ^ if_swapped) - if_swapped) & ~if_loop;
      wound.parts[part] |= offset[part] & if_loop;
      winds |= offset[part] & if_loop;
    }
    entries[child].parent = std::min(from, to);
    entries[child].wraps |= (winds[0] | winds[1] | winds[2] | winds[3]) != 0;
  }
  wound_ = wound;
}

Torus::Loops Torus::Finish(SizeCounter& clusters) {
  Loops loops;
  Entry* const entries = entries_.data();
  // Last child first, so that each root has its whole tree by the time it is reached.
  for (Node node = count_; node > 0; --node) {
    const Entry entry = entries[node];
    const bool is_root = entry.parent == node;
    entries[entry.parent].size += entry.size;
    entries[entry.parent].wraps |= entry.wraps;
    clusters.Add(entry.size * is_root);
    loops.wrapping += entry.wraps & is_root;
    loops.self_linked += entry.self_linked;
  }
  for (int axis = 0; axis < kMaxDim; ++axis) loops.axes += wound_.parts[axis / 4][axis % 4] != 0;
  return loops;
}

}  // namespace percolab
