#include "worker/engine/face.h"

#include <utility>

namespace percolab {

void Face::Clear() {
  empty_ = true;
  first_run_ = 0;
  clusters_ = 0;
  ties_.clear();
}

void Face::Advance(const Box& plane, BitPlane& present, const Gates& gates) {
  shop_.stage.Enter(Stage::kRuns);
  const uint32_t sites = plane.Sites();
  const int row_axis = RowAxis(plane.dim, axis_);
  strides_ = plane.Strides();
  LineUpBehind(plane, strides_);
  plane_ = plane;
  empty_ = false;
  std::swap(present_, present);
  const uint32_t run_count =
      shop_.kernels.find_runs(present_.words(), gates[row_axis], sites, plane.extent[row_axis],
                              starts_.Reserve(sites), runs_before_.Reserve(WordsFor(sites)));

  std::array<Direction, kMaxDim> directions;
  size_t direction_count = 0;
  directions[direction_count++] = {gates[axis_], shop_.behind_present.words(),
                                   shop_.behind_starts.words(), 0, sites};
  for (int axis = 0; axis < plane.dim; ++axis) {
    if (axis == axis_ || axis == row_axis) continue;
    directions[direction_count++] = {gates[axis], present_.words(), starts_.words(), strides_[axis],
                                     strides_[axis] * plane.extent[axis]};
  }

  // The sweep knows nothing of anchors: to it an anchored cluster is one of mass 0.
  std::swap(ties_, shop_.old_ties);
  ties_.clear();
  for (const Tie& tie : shop_.old_ties) mass_[tie.label] = 0;
  shop_.spills.clear();
  const size_t entries = size_t{clusters_} + run_count;
  const uint32_t clusters = shop_.kernels.sweep({
      .sites = sites,
      .runs = runs(),
      .run_count = run_count,
      .directions = {directions.data(), direction_count},
      .behind_labels = run_labels(),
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

  shop_.stage.Enter(Stage::kRims);
  for (const Tie& tie : shop_.old_ties) {
    if (labels_[tie.label] != kNoLabel) TieTo(labels_[tie.label], tie.anchor);
  }
  for (const Spill& spill : shop_.spills) {
    TieTo(labels_[spill.entry], shop_.anchors.Create(spill.mass));
  }
}

void Face::LineUpBehind(const Box& plane, const PerAxis& strides) {
  uint64_t* present = shop_.behind_present.Assign(plane.Sites(), false);
  uint64_t* starts = shop_.behind_starts.Assign(plane.Sites(), false);
  if (empty_) return;
  const int row_axis = RowAxis(plane.dim, axis_);
  const auto rows = plane_.Flattened(row_axis).Positions(strides, 0, shop_.row_positions);
  shop_.kernels.spread_rows(present_.words(), plane_.extent[row_axis], rows, present);
  shop_.kernels.spread_rows(starts_.words(), plane_.extent[row_axis], rows, starts);
}

std::span<Hit> Face::Probe(std::span<const uint32_t> positions, Buffer<Hit>& storage) const {
  Hit* hits = storage.Reserve(positions.size());
  return {hits, shop_.kernels.probe(runs(), run_labels(), positions, hits)};
}

std::span<Hit> Face::ProbeRow(uint32_t first, std::span<const uint32_t> wanted,
                              Buffer<Hit>& storage) const {
  Hit* hits = storage.Reserve(wanted.size());
  return {hits, shop_.kernels.probe_row(runs(), run_labels(), first, wanted, hits)};
}

Anchor Face::EnsureAnchor(uint32_t label) {
  Anchor anchor = AnchorOf(label);
  if (anchor == 0) {
    anchor = shop_.anchors.Create(mass_[label]);
    Record(label, anchor);
  }
  return anchor;
}

void Face::TieTo(uint32_t label, Anchor anchor) {
  if (const Anchor own = AnchorOf(label)) {
    shop_.anchors.Unite(own, anchor);
  } else {
    Record(label, shop_.anchors.Grow(anchor, mass_[label]));
  }
}

void Face::Record(uint32_t label, Anchor anchor) {
  mass_[label] = kMassFlag + ties_.size();
  ties_.push_back({label, anchor});
}

void Face::TallyUnanchored(Tally& tally) const {
  shop_.kernels.tally_masses(mass_.data(), clusters_, tally);
}

}  // namespace percolab
