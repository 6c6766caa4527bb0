#include "worker/engine/gauge.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace percolab {

// Growing and measuring take turns, and so share their largest arrays.
const Record* Gauge::Measure(const Step& step, const std::atomic<bool>& stop) {
  TradeMemory();
  const Record* record = MeasureInLentMemory(step, stop);
  TradeMemory();
  return record;
}

void Gauge::TradeMemory() {
  contacts_.Trade(cube_.idle_table().parents);
  torus_.Trade(cube_.idle_table().masses, cube_.idle_planes());
}

const Record* Gauge::MeasureInLentMemory(const Step& step, const std::atomic<bool>& stop) {
  shop_.stage.Enter(Stage::kMeasure);
  cube_.SettleRearSides();
  torus_.Start(cube_.model().dim());
  Tally open = cube_.FinishedClusters();
  Tally on_seams;  // The open clusters that the torus takes in.
  uint32_t spanned = 0;
  {
    SizeCounter joined(shop_.kernels, on_seams);
    for (uint32_t index = 0; index < step.zones.size(); ++index) {
      if (stop.load(std::memory_order_relaxed)) return nullptr;
      Zone& zone = cube_.zone(index);
      shop_.kernels.tally_masses(zone.masses(), open);
      EnterZone(zone);
      for (const Seam& seam : step.zones[index].seams) Close(seam, zone, joined);
      spanned = SpannedAxes(step.zones[index], spanned);
    }
    SizeCounter anchored(shop_.kernels, open);
    for (Anchors::Cluster& cluster : shop_.anchors.all()) {
      anchored.Add(cluster.size);
      joined.Add(cluster.size * uint64_t{std::exchange(cluster.seam_node, 0) != 0});
    }
  }

  Tally periodic = open;
  periodic.Remove(on_seams);
  Torus::Loops loops;
  {
    SizeCounter whole(shop_.kernels, periodic);
    loops = torus_.Finish(whole);
  }
  // With one level there is no gap, and every site lies on every side.
  if (step.size == 1 && open.largest > 0) spanned = LowBits(cube_.model().dim());
  WriteRecord(step, open, periodic, loops, spanned);
  return &record_;
}

void Gauge::EnterZone(Zone& zone) {
  Contact* const contacts = contacts_.Reserve(zone.masses().size());
  std::memset(contacts, 0, zone.masses().size() * sizeof(Contact));
  for (const Tie& tie : zone.ties()) {
    const Anchors::Cluster& cluster = shop_.anchors.Find(tie.anchor);
    contacts[tie.label] = {cluster.parent, 0, static_cast<uint8_t>(cluster.marks)};
  }
}

void Gauge::Close(const Seam& seam, const Zone& zone, SizeCounter& joined) {
  LinkList list;
  const uint32_t winding = torus_.AddWinding(seam.winding);
  const auto follow = [&] { Follow(list, winding, zone, joined); };
  const std::function<void()> drain = std::cref(follow);
  for (const Bundle& bundle : seam.bundles)
    shop_.kernels.list_links(bundle, cube_.ShelvesOf(bundle), list, drain);
  follow();
}

// A front cluster without an anchor needs no node. Its first link makes it part of that rear
// cluster, and each further link is a path from there.
void Gauge::Follow(LinkList& list, uint32_t winding, const Zone& zone, SizeCounter& joined) {
  const size_t count = std::exchange(list.count, 0);
  torus_.Reserve(2 * count);
  const uint32_t* const masses = zone.masses().data();
  Contact* const contacts = contacts_.data();
  std::array<Torus::Path, LinkList::kCapacity> paths;
  size_t path_count = 0;
  Anchor self_linked = 0;
  for (size_t i = 0; i < count; ++i) {
    const uint32_t label = list.ends[0][i];
    Anchors::Cluster& rear = shop_.anchors.Find(list.ends[1][i]);
    const Anchor anchor = rear.parent;
    const Torus::Node node = torus_.NodeOf(rear.seam_node, rear.size);
    const Contact before = contacts[label];
    const uint32_t if_first = -uint32_t{before.anchor == 0};
    contacts[label] = {before.anchor | (anchor & if_first), before.winding | (winding & if_first),
                       before.marks};
    torus_.Grow(node, masses[label] & if_first);
    list.ends[0][i] = masses[label] & if_first;

    // Above the threshold many links join the largest cluster to itself, and one is enough.
    const bool returns = before.anchor == anchor;
    const bool repeats =
        returns & ((before.winding == winding) | ((before.winding == 0) & (anchor == self_linked)));
    self_linked ^= (self_linked ^ anchor) & -uint32_t{returns && before.winding == 0};
    paths[path_count] = {before.anchor, node, before.winding};
    path_count += (before.anchor != 0) & !repeats;
  }
  joined.AddAll({list.ends[0].data(), count});
  for (Torus::Path& path : std::span(paths.data(), path_count)) {
    Anchors::Cluster& from = shop_.anchors.Root(path.from);
    path.from = torus_.NodeOf(from.seam_node, from.size);
  }
  torus_.Follow({paths.data(), path_count});
}

uint32_t Gauge::SpannedAxes(const ZoneStep& plan, uint32_t known) {
  for (const Gap& gap : plan.front_gaps) {
    if (known >> gap.axis & 1) continue;
    Both<Shelf> shelves = cube_.ShelvesOf(gap.bundle);
    shelves[1].lookup = nullptr;
    cube_.ForEachBatch(gap.bundle, shelves,
                       [&](std::span<uint32_t> labels, std::span<uint32_t> /*others*/) {
                         uint32_t marks = 0;
                         for (const uint32_t label : labels) marks |= contacts_[label].marks;
                         known |= marks & 1 << gap.axis;
                       });
  }
  return known;
}

void Gauge::WriteRecord(const Step& step, const Tally& open, const Tally& periodic,
                        const Torus::Loops& loops, uint32_t spanned) {
  record_.size = step.size;
  record_.occupied = cube_.occupied();
  record_.clusters = periodic.Clusters();
  record_.clusters_open = open.Clusters();
  record_.smax = periodic.largest;
  record_.smax_open = open.largest;
  record_.sum_s2 = periodic.sum_s2;
  record_.n_inf = loops.self_linked;
  record_.n_wrap = loops.wrapping;
  record_.wrap_axes = loops.axes;
  record_.span_axes = CountBitsPlainly(spanned);
  record_.n_s.resize(std::bit_width(periodic.largest));
  uint64_t at_least = 0;
  for (size_t k = record_.n_s.size(); k-- > 0;) record_.n_s[k] = at_least += periodic.bins[k + 1];
}

}  // namespace percolab
