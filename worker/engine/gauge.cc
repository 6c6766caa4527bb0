#include "worker/engine/gauge.h"

#include <algorithm>
#include <bit>

namespace percolab {
namespace {

// A side is closed in batches of about this many sites, whose links stay in the first cache.
constexpr size_t kBatchSites = 4096;

}  // namespace

const Record* Gauge::Measure(const std::atomic<bool>& stop) {
  shop_.stage.Enter(Stage::kMeasure);
  Tally open_clusters = shop_.finished;
  shop_.anchors.BeginMeasurement(open_clusters);
  for (int axis = 0; axis < cube_.dim(); ++axis) {
    shop_.kernels.tally_masses(cube_.face(axis).masses(), open_clusters);
  }

  torus_.Start(cube_.dim(), open_clusters);
  spanned_axes_ = 0;
  for (int axis = 0; axis < cube_.dim(); ++axis) EnterFace(axis);
  for (int axis = 0; axis < cube_.dim(); ++axis) {
    if (!cube_.face(axis).empty()) CloseOwnPlane(axis, stop);
    if (stop.load(std::memory_order_relaxed)) return nullptr;
    for (int later = axis + 1; later < cube_.dim(); ++later) {
      if (!cube_.face(later).empty()) CloseRim(axis, later);
    }
  }
  WriteRecord(open_clusters);
  return &record_;
}

void Gauge::EnterFace(int axis) {
  const Face& face = cube_.face(axis);
  Torus::Node* nodes = label_nodes_[axis].Reserve(face.masses().size());
  std::fill_n(nodes, face.masses().size(), 0);
  torus_.Reserve(face.ties().size());
  for (const Tie& tie : face.ties()) {
    nodes[tie.label] = NodeOf(tie.anchor);
    NoteSpanning(tie.anchor, axis);
  }
}

void Gauge::CloseOwnPlane(int axis, const std::atomic<bool>& stop) {
  const Face& face = cube_.face(axis);
  const RearSide& rear = cube_.rear(axis);
  const int row_axis = RowAxis(cube_.dim(), axis);
  const uint32_t row_length = face.plane().extent[row_axis];
  const auto rows = face.plane().Flattened(row_axis).Positions(rear.strides, 0, rear_positions_);
  const size_t batch_rows = kBatchSites / row_length + 1;
  fronts_.Reserve(batch_rows * row_length);
  rears_.Reserve(batch_rows * row_length);
  for (size_t row = 0; row < rows.size() && !stop.load(std::memory_order_relaxed);
       row += batch_rows) {
    const OppositeRows opposite{rear.anchors.data(),
                                rows.subspan(row, std::min(batch_rows, rows.size() - row)),
                                row_length};
    Link(axis, axis,
         shop_.kernels.list_seam(face.Front(), row * row_length, opposite, fronts_.data(),
                                 rears_.data()));
  }
}

void Gauge::CloseRim(int axis, int face_axis) {
  const Face& face = cube_.face(face_axis);
  const RearSide& rear = cube_.rear(axis);
  const uint32_t last = cube_.size() - 1;
  const Box rim = face.plane().Flattened(axis);
  const auto sites = rim.Positions(face.strides(), last * face.strides()[axis], face_positions_);
  const auto places = rim.Positions(rear.strides, last * rear.strides[face_axis], rear_positions_);
  fronts_.Reserve(sites.size());
  rears_.Reserve(sites.size());
  size_t count = 0;
  for (const Hit& hit : face.Probe(last, sites, hits_)) {
    if (const Anchor anchor = face.AnchorOf(hit.label)) NoteSpanning(anchor, axis);
    fronts_[count] = hit.label;
    rears_[count] = rear.anchors[places[hit.index]];
    count += rears_[count] != 0;
  }
  Link(axis, face_axis, count);
}

void Gauge::Link(int axis, int face_axis, size_t count) {
  const std::span<const uint32_t> masses = cube_.face(face_axis).masses();
  Torus::Node* label_nodes = label_nodes_[face_axis].data();
  const std::span fronts(fronts_.data(), count);
  torus_.Reserve(2 * count);
  const Torus::Node first_new_front = torus_.next_node();
  for (uint32_t& front : fronts) front = torus_.NodeOf(label_nodes[front], masses[front]);
  const Torus::Node first_new_rear = torus_.next_node();
  for (uint32_t& rear : std::span(rears_.data(), count)) rear = NodeOf(rear);
  torus_.Link({axis, fronts, rears_.data(), first_new_front, first_new_rear});
}

inline Torus::Node Gauge::NodeOf(Anchor anchor) {
  Anchors::Cluster& cluster = shop_.anchors.Find(anchor);
  return torus_.NodeOf(cluster.seam_node, cluster.size);
}

inline void Gauge::NoteSpanning(Anchor on_front_side, int axis) {
  spanned_axes_ |= shop_.anchors.Find(on_front_side).rear_axes & 1 << axis;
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
  record_.wrap_axes = torus_.WrappedAxes();
  record_.span_axes = std::popcount(spanned_axes_);
  record_.n_s.resize(std::bit_width(periodic.largest));
  uint64_t at_least = 0;
  for (size_t k = record_.n_s.size(); k-- > 0;) record_.n_s[k] = at_least += periodic.bins[k + 1];
}

}  // namespace percolab
