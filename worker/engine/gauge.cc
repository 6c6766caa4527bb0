#include "worker/engine/gauge.h"

#include <algorithm>
#include <bit>

namespace percolab {

const Record* Gauge::Measure(const std::atomic<bool>& stop) {
  cube_.workshop().stage.Enter(Stage::kMeasure);
  Tally open_clusters = cube_.workshop().finished;
  open_clusters.Add(anchors_.tally());
  for (int axis = 0; axis < cube_.dim(); ++axis) {
    const Face& face = cube_.face(axis);
    face.TallyUnanchored(open_clusters);
    std::fill_n(label_nodes_[axis].Reserve(face.clusters()), face.clusters(), 0);
  }

  torus_.Start(cube_.dim(), open_clusters);
  spanned_axes_ = 0;
  anchors_with_nodes_count_ = 0;
  for (int axis = 0; axis < cube_.dim(); ++axis) {
    if (!cube_.face(axis).empty()) CloseOwnPlane(axis, stop);
    if (stop.load(std::memory_order_relaxed)) return nullptr;
    for (int later = axis + 1; later < cube_.dim(); ++later) {
      if (!cube_.face(later).empty()) CloseRim(axis, later);
    }
  }
  for (size_t i = 0; i < anchors_with_nodes_count_; ++i) {
    anchors_.Find(anchors_with_nodes_[i]).seam_node = 0;
  }
  WriteRecord(open_clusters);
  return &record_;
}

void Gauge::CloseOwnPlane(int axis, const std::atomic<bool>& stop) {
  const Face& face = cube_.face(axis);
  const RearSide& rear = cube_.rear(axis);
  for (const Tie& tie : face.ties()) {
    spanned_axes_ |= anchors_.Find(tie.anchor).rear_axes & 1 << axis;
  }
  const int row_axis = RowAxis(cube_.dim(), axis);
  const uint32_t row_length = face.plane().extent[row_axis];
  uint32_t first = 0;
  for (uint32_t row :
       face.plane().Flattened(row_axis).Positions(rear.strides, 0, rear_positions_)) {
    if (stop.load(std::memory_order_relaxed)) return;
    const std::span<const Anchor> opposite(rear.anchors.data() + row, row_length);
    for (const Hit& hit : face.ProbeRow(first, opposite, hits_)) {
      torus_.Link(NodeOfLabel(axis, hit.label), NodeOfAnchor(opposite[hit.index]), axis);
    }
    first += row_length;
  }
}

void Gauge::CloseRim(int axis, int face_axis) {
  const Face& face = cube_.face(face_axis);
  const RearSide& rear = cube_.rear(axis);
  const uint32_t last = cube_.size() - 1;
  const Box rim = face.plane().Flattened(axis);
  const auto sites = rim.Positions(face.strides(), last * face.strides()[axis], face_positions_);
  const auto places = rim.Positions(rear.strides, last * rear.strides[face_axis], rear_positions_);
  for (const Hit& hit : face.Probe(sites, hits_)) {
    if (const Anchor anchor = face.AnchorOf(hit.label)) {
      spanned_axes_ |= anchors_.Find(anchor).rear_axes & 1 << axis;
    }
    if (const Anchor opposite = rear.anchors[places[hit.index]]) {
      torus_.Link(NodeOfLabel(face_axis, hit.label), NodeOfAnchor(opposite), axis);
    }
  }
}

Torus::Node Gauge::NodeOfAnchor(Anchor anchor) {
  Anchors::Cluster& cluster = anchors_.Find(anchor);
  if (cluster.seam_node == 0) {
    cluster.seam_node = torus_.Add(cluster.size);
    const size_t index = anchors_with_nodes_count_++;
    anchors_with_nodes_.Reserve(index + 1)[index] = cluster.parent;
  }
  return cluster.seam_node;
}

Torus::Node Gauge::NodeOfLabel(int face_axis, uint32_t label) {
  Torus::Node& node = label_nodes_[face_axis][label];
  if (node == 0) {
    const Face& face = cube_.face(face_axis);
    const Anchor anchor = face.AnchorOf(label);
    node = anchor != 0 ? NodeOfAnchor(anchor) : torus_.Add(face.SizeOf(label));
  }
  return node;
}

void Gauge::WriteRecord(const Tally& open_clusters) {
  const Tally& periodic = torus_.periodic_clusters();
  record_.size = cube_.size();
  record_.occupied = cube_.occupied();
  record_.clusters = periodic.Clusters();
  record_.clusters_open = open_clusters.Clusters();
  record_.smax = periodic.largest;
  record_.smax_open = open_clusters.largest;
  record_.sum_s2 = periodic.sum_s2;
  record_.n_inf = torus_.self_linked();
  record_.n_wrap = torus_.wrapping();
  record_.wrap_axes = std::popcount(torus_.wrapped_axes());
  record_.span_axes = std::popcount(spanned_axes_);
  record_.n_s.resize(std::bit_width(periodic.largest));
  uint64_t at_least = 0;
  for (size_t k = record_.n_s.size(); k-- > 0;) record_.n_s[k] = at_least += periodic.bins[k];
}

}  // namespace percolab
