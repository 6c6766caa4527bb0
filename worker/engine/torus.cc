#include "worker/engine/torus.h"

#include <algorithm>
#include <cstring>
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

void Torus::Link(const Links& links) {
  Step* const leaves = leaves_.Reserve(links.fronts.size());
  Step* const joins = joins_.Reserve(links.fronts.size());
  size_t leaf_count = 0;
  size_t join_count = 0;
  Node new_front = links.first_new_front;
  Node new_rear = links.first_new_rear;
  Node self_linked = 0;
  for (size_t i = 0; i < links.fronts.size(); ++i) {
    const Node front = links.fronts[i];
    const Node rear = links.rears[i];
    const uint32_t front_is_new = front == new_front;
    const uint32_t rear_is_new = rear == new_rear;
    new_front += front_is_new;
    new_rear += rear_is_new;
    const Node swap = (front ^ rear) & -front_is_new;
    leaves[leaf_count] = {front ^ swap, rear ^ swap, -front_is_new};
    leaf_count += front_is_new | rear_is_new;
    // Above the threshold many links join the largest cluster to itself, and one is enough.
    const uint32_t repeats = ((front ^ self_linked) | (rear ^ self_linked)) == 0;
    self_linked ^= (self_linked ^ front) & -uint32_t{front == rear};
    joins[join_count] = {front, rear, 0};
    join_count += 1 - (front_is_new | rear_is_new | repeats);
  }

  if (many_axes_) {
    FourAxes* offsets = further_offsets_.Reserve(size_t{count_} + 1) + 1;
    std::fill(offsets + std::exchange(cleared_, count_), offsets + count_, FourAxes{});
    AddLeaves<true>(links.winding, {leaves, leaf_count});
    Join<true>(links.winding, {joins, join_count});
  } else {
    AddLeaves<false>(links.winding, {leaves, leaf_count});
    Join<false>(links.winding, {joins, join_count});
  }
}

template <bool kManyAxes>
void Torus::AddLeaves(const Shift& winding, std::span<const Step> steps) {
  Entry* const entries = entries_.data();
  FourAxes* const further = further_offsets_.data();
  FourAxes crossing[2] = {};
  std::memcpy(crossing, winding.data(), sizeof winding);
  Tally tally = tally_;
  for (const Step step : steps) {
    Node root = step.from;
    FourAxes offset[2];
    for (int part = 0; part <= kManyAxes; ++part) {
      offset[part] = (crossing[part] ^ step.backwards) - step.backwards;
    }
    const auto climb = [&] {
      offset[0] += entries[root].offset;
      if (kManyAxes) offset[1] += further[root];
      root = entries[root].parent;
    };
    climb();
    do {
      climb();
    } while (entries[root].parent != root);
    Entry& leaf = entries[step.to];
    leaf.parent = root;
    leaf.offset = offset[0];
    if (kManyAxes) further[step.to] = offset[1];
    tally.Merge(entries[root].size, leaf.size);
    entries[root].size += leaf.size;
  }
  tally_ = tally;
}

template <bool kManyAxes>
void Torus::Join(const Shift& winding, std::span<const Step> steps) {
  Entry* const entries = entries_.data();
  FourAxes* const further = further_offsets_.data();
  FourAxes crossing[2] = {};
  std::memcpy(crossing, winding.data(), sizeof winding);

  for (const Step step : steps) {
    Node front = step.from;
    Node rear = step.to;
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
    FourAxes wound{};
    for (int part = 0; part <= kManyAxes; ++part) {
      (part == 0 ? entries[child].offset : further[child]) =
          ((offset[part] ^ if_swapped) - if_swapped) & ~if_loop;
      windings_[part] |= offset[part] & if_loop;
      wound |= offset[part] & if_loop;
    }
    const uint64_t gain = entries[child].size * !is_loop;
    tally_.Merge(entries[root].size, gain);
    entries[root].size += gain;
    entries[child].parent = root;

    const bool winds = (wound[0] | wound[1] | wound[2] | wound[3]) != 0;
    const bool child_wrapped = entries[child].wraps & !is_loop;
    if ((winds & !entries[root].wraps) | child_wrapped) {
      wrapping_ += 1 - child_wrapped - std::exchange(entries[root].wraps, true);
    }
  }
}

int Torus::WrappedAxes() const {
  int axes = 0;
  for (int axis = 0; axis < 8; ++axis) axes += windings_[axis / 4][axis % 4] != 0;
  return axes;
}

}  // namespace percolab
