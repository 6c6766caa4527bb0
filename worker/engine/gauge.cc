#include "worker/engine/gauge.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace percolab {

const Record* Gauge::Measure(const Step& step, const std::atomic<bool>& stop) {
  shop_.stage.Enter(Stage::kMeasure);
  const auto zones = static_cast<uint32_t>(step.zones.size());
  Tally open_clusters = shop_.finished;
  shop_.anchors.BeginMeasurement(open_clusters);
  for (uint32_t zone = 0; zone < zones; ++zone)
    shop_.kernels.tally_masses(cube_.zone(zone).masses(), open_clusters);

  torus_.Start(cube_.model().dim(), open_clusters);
  if (label_nodes_.size() < zones) label_nodes_.resize(zones);
  for (uint32_t zone = 0; zone < zones; ++zone) EnterZone(zone);
  for (const Seam& seam : step.seams) {
    if (stop.load(std::memory_order_relaxed)) return nullptr;
    Close(seam);
  }
  WriteRecord(step, open_clusters);
  return &record_;
}

void Gauge::EnterZone(uint32_t index) {
  Zone& zone = cube_.zone(index);
  Torus::Node* nodes = label_nodes_[index].Reserve(zone.masses().size());
  std::fill_n(nodes, zone.masses().size(), 0);
  torus_.Reserve(zone.ties().size());
  for (const Tie& tie : zone.ties()) nodes[tie.label] = NodeOf(tie.anchor);
}

void Gauge::Close(const Seam& seam) {
  LinkList list;
  const auto follow = [&] { Follow(seam, list); };
  const std::function<void()> drain = std::cref(follow);
  for (const Bundle& bundle : seam.bundles)
    shop_.kernels.list_links(bundle, cube_.ShelvesOf(bundle), list, drain);
  follow();
}

void Gauge::Follow(const Seam& seam, LinkList& list) {
  const size_t count = std::exchange(list.count, 0);
  if (count == 0) return;
  const std::span<const uint32_t> masses = cube_.zone(seam.zone).masses();
  Torus::Node* label_nodes = label_nodes_[seam.zone].data();
  const std::span fronts(list.ends[0].data(), count);
  const std::span rears(list.ends[1].data(), count);
  torus_.Reserve(2 * count);
  const Torus::Node first_new_front = torus_.next_node();
  for (uint32_t& front : fronts) front = torus_.NodeOf(label_nodes[front], masses[front]);
  const Torus::Node first_new_rear = torus_.next_node();
  for (uint32_t& rear : rears) rear = NodeOf(rear);
  torus_.Link({seam.winding, fronts, rears.data(), first_new_front, first_new_rear});
}

inline Torus::Node Gauge::NodeOf(Anchor anchor) {
  Anchors::Cluster& cluster = shop_.anchors.Find(anchor);
  return torus_.NodeOf(cluster.seam_node, cluster.size);
}

int Gauge::SpannedAxes(const Step& step, const Tally& open_clusters) {
  // With one level there is no gap, and every site lies on every side.
  if (step.size == 1) return open_clusters.largest > 0 ? cube_.model().dim() : 0;
  uint32_t spanned = 0;
  for (const Gap& gap : step.front_gaps) {
    if (spanned >> gap.axis & 1) continue;
    const Zone& zone = cube_.zone(gap.bundle.ends[0].shelf.index);
    cube_.ForEachLink(gap.bundle, cube_.ShelvesOf(gap.bundle),
                      [&](uint32_t label, uint32_t /*other*/) {
                        if (const Anchor anchor = zone.AnchorOf(label))
                          spanned |= shop_.anchors.Find(anchor).marks & 1 << gap.axis;
                      });
  }
  return std::popcount(spanned);
}

void Gauge::WriteRecord(const Step& step, const Tally& open_clusters) {
  const Tally& periodic = torus_.periodic_clusters();
  record_.size = step.size;
  record_.occupied = cube_.occupied();
  record_.clusters = periodic.Clusters();
  record_.clusters_open = open_clusters.Clusters();
  record_.smax = periodic.largest;
  record_.smax_open = open_clusters.largest;
  record_.sum_s2 = periodic.sum_s2;
  record_.n_inf = torus_.self_linked();
  record_.n_wrap = torus_.wrapping();
  record_.wrap_axes = torus_.WrappedAxes();
  record_.span_axes = SpannedAxes(step, open_clusters);
  record_.n_s.resize(std::bit_width(periodic.largest));
  uint64_t at_least = 0;
  for (size_t k = record_.n_s.size(); k-- > 0;) record_.n_s[k] = at_least += periodic.bins[k + 1];
}

}  // namespace percolab
