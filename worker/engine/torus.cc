#include "worker/engine/torus.h"

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

namespace percolab {

void Torus::Start(int dim, const Tally& open_clusters) {
  many_axes_ = dim > 4;
  count_ = 0;
  cleared_ = 0;
  tally_ = open_clusters;
  self_linked_ = 0;
  wrapping_ = 0;
  windings_[0] = windings_[1] = FourAxes{};
}

void Torus::Reserve(size_t nodes) {
  // MaxSize() keeps real lattices below this.
  if (count_ + nodes >= std::numeric_limits<Node>::max()) throw std::bad_alloc();
  entries_.Reserve(count_ + nodes + 1);
}

void Torus::Link(int axis, std::span<const Node> fronts, const Node* rears) {
  if (!many_axes_) return LinkAll<false>(axis, fronts, rears);
  FourAxes* offsets = further_offsets_.Reserve(size_t{count_} + 1) + 1;
  std::fill(offsets + std::exchange(cleared_, count_), offsets + count_, FourAxes{});
  LinkAll<true>(axis, fronts, rears);
}

template <bool kManyAxes>
void Torus::LinkAll(int axis, std::span<const Node> fronts, const Node* rears) {
  Entry* const entries = entries_.data();
  FourAxes* const further = further_offsets_.data();
  FourAxes crossing[2] = {};
  crossing[axis / 4][axis % 4] = 1;
  Merger* const merged = mergers_.Reserve(fronts.size());

  for (size_t i = 0; i < fronts.size(); ++i) {
    Node front = fronts[i];
    Node rear = rears[i];
    const bool newly_self_linked = (front == rear) & !entries[front].self_linked;
    if (newly_self_linked) {
      entries[front].self_linked = true;
      ++self_linked_;
    }

    // Both ends climb to their roots; `offset` stays that of the rear's node from the front's.
    FourAxes offset[2] = {crossing[0], crossing[1]};
    const auto climb = [&] {
      offset[0] += entries[front].offset - entries[rear].offset;
      if (kManyAxes) offset[1] += further[front] - further[rear];
      front = entries[front].parent;
      rear = entries[rear].parent;
    };
    climb();
    do {
      climb();
    } while (((entries[front].parent ^ front) | (entries[rear].parent ^ rear)) != 0);

    // The smaller cluster goes under the larger, which keeps the trees shallow. A loop makes a root
    // join itself, with nothing to add: that is cheaper than a branch.
    const bool is_loop = front == rear;
    const uint32_t if_loop = -uint32_t{is_loop};
    const uint32_t if_swapped = -uint32_t{entries[front].size < entries[rear].size};
    const Node root = front ^ ((front ^ rear) & if_swapped);
    const Node child = front ^ rear ^ root;
    FourAxes winding{};
    for (int part = 0; part <= kManyAxes; ++part) {
      (part == 0 ? entries[child].offset : further[child]) =
          ((offset[part] ^ if_swapped) - if_swapped) & ~if_loop;
      windings_[part] |= offset[part] & if_loop;
      winding |= offset[part] & if_loop;
    }
    const uint64_t gain = entries[child].size * !is_loop;
    merged[i] = {entries[root].size, gain};
    entries[root].size += gain;
    entries[child].parent = root;

    const bool winds = (winding[0] | winding[1] | winding[2] | winding[3]) != 0;
    const bool child_wrapped = entries[child].wraps & !is_loop;
    if ((winds & !entries[root].wraps) | child_wrapped) {
      wrapping_ += 1 - child_wrapped - std::exchange(entries[root].wraps, true);
    }
  }
  // Apart, since the bins' addresses would otherwise hold up the next link's loads.
  Tally tally = tally_;
  for (size_t i = 0; i < fronts.size(); ++i) tally.Merge(merged[i].size, merged[i].gain);
  tally_ = tally;
}

int Torus::WrappedAxes() const {
  int axes = 0;
  for (int axis = 0; axis < 8; ++axis) axes += windings_[axis / 4][axis % 4] != 0;
  return axes;
}

}  // namespace percolab
