#include "worker/engine/face.h"

#include <utility>

namespace percolab {

void Face::Clear() {
  empty_ = true;
  first_run_ = 0;
  clusters_ = 0;
  tie_count_ = 0;
}

void Face::Advance(const Slab& slab) {
  shop_.stage.Enter(Stage::kRuns);
  const Box behind = std::exchange(plane_, Box::Plane(slab.dim, slab.level, axis_));
  level_ = slab.level;
  strides_ = plane_.Strides();
  LineUp(std::exchange(empty_, false) ? Box{.dim = slab.dim} : behind,
         {{&front_, &shop_.behind_present}, {&starts_, &shop_.behind_starts}});
  std::swap(front_, slab.front);
  if (slab.back != nullptr) LineUp(Box::Plane(slab.dim, level_ - 1, axis_), {{slab.back, &back_}});

  // The sweep knows nothing of anchors: to it an anchored cluster is one of mass 0.
  for (const Tie& tie : ties()) mass_[tie.label] = 0;
  SweepSlab(slab);

  // The ties that go on are noted again, each at or before its old place.
  shop_.stage.Enter(Stage::kRims);
  size_t going_on = 0;
  for (const Tie tie : ties()) {
    ties_[going_on] = {labels_[tie.label], tie.anchor};
    going_on += labels_[tie.label] != kNoLabel;
  }
  tie_count_ = 0;
  for (size_t i = 0; i < going_on; ++i) TieTo(ties_[i].label, ties_[i].anchor);
  for (const Spill& spill : shop_.spills) {
    TieTo(labels_[spill.entry], shop_.anchors.Create(spill.mass));
  }
}

void Face::LineUp(const Box& smaller,
                  std::initializer_list<std::pair<const BitPlane*, BitPlane*>> moves) {
  const int row_axis = RowAxis(plane_.dim, axis_);
  const auto rows = smaller.Flattened(row_axis).Positions(strides_, 0, shop_.row_positions);
  for (const auto& [from, to] : moves) {
    uint64_t* words = to->Assign(plane_.Sites(), false);
    if (!rows.empty())
      shop_.kernels.spread_rows(from->words(), smaller.extent[row_axis], rows, words);
  }
}

void Face::SweepSlab(const Slab& slab) {
  const uint32_t sites = plane_.Sites();
  const uint64_t* front = front_.words();
  const uint64_t* back = slab.back != nullptr ? back_.words() : nullptr;
  const auto gate = [&](int axis) { return slab.links ? slab.links[axis].words() : front; };
  const auto within_slab = [&](int axis) {
    return Direction{.front = {gate(axis), front},
                     .back = {back, back},
                     .other_starts = starts_.words(),
                     .stride = strides_[axis],
                     .period = strides_[axis] * plane_.extent[axis]};
  };

  const int row_axis = RowAxis(plane_.dim, axis_);
  uint64_t* starts = starts_.Reserve(sites);
  const uint32_t run_count = shop_.kernels.find_runs(within_slab(row_axis), sites, starts,
                                                     runs_before_.Reserve(WordsFor(sites)));

  std::array<Direction, kMaxDim> directions;
  size_t direction_count = 0;
  directions[direction_count++] = {
      .front = {back ? back : gate(axis_), shop_.behind_present.words()},
      .back = {},
      .other_starts = shop_.behind_starts.words(),
      .stride = 0,
      .period = sites};
  for (int axis = 0; axis < plane_.dim; ++axis) {
    if (axis != axis_ && axis != row_axis) directions[direction_count++] = within_slab(axis);
  }

  shop_.spills.clear();
  const size_t entries = size_t{clusters_} + run_count;
  const uint32_t clusters = shop_.kernels.sweep({
      .sites = sites,
      .front = front,
      .back = back,
      .starts = starts,
      .runs_before = runs_before_.data(),
      .run_count = run_count,
      .directions = {directions.data(), direction_count},
      .behind_labels = labels_.data() + first_run_,
      .behind_clusters = clusters_,
      .mass_limit = shop_.mass_limit,
      .mass = mass_.Reserve(entries),
      .labels = shop_.spare_labels.Reserve(entries),
      .finished = &shop_.finished,
      .spills = &shop_.spills,
      .stage = &shop_.stage,
  });
  std::swap(labels_, shop_.spare_labels);
  first_run_ = std::exchange(clusters_, clusters);
}

std::span<Hit> Face::Probe(uint32_t level, std::span<const uint32_t> positions,
                           Buffer<Hit>& storage) const {
  Hit* hits = storage.Reserve(positions.size());
  return {hits, shop_.kernels.probe(Labelled(level == level_ ? front_ : back_), positions, hits)};
}

}  // namespace percolab
