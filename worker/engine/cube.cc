#include "worker/engine/cube.h"

#include <algorithm>

#include "common/physics/cost.h"

namespace percolab {

using Numbers = std::span<uint32_t>;

void Cube::Start(const Layout& layout, PlaneSource& source) {
  layout_ = &layout;
  source_ = &source;
  occupied_ = 0;
  shop_.stage.Enter(Stage::kRims);
  shop_.anchors.Clear();
  shop_.finished = {};
  zone_count_ = 0;
  for (SweepTable& table : tables_) table.finished = {};
  rears_.resize(layout.rear_layers().size());
  const uint32_t cells = layout.RearSide(0).Cells();
  for (RearLayer& rear : rears_) rear.Start(cells);
}

bool Cube::Take(const Step& step, const std::atomic<bool>& stop) {
  UseZones(static_cast<uint32_t>(step.zones.size()));
  FillZones(step);
  AnchorOldNeighbours(step);
  if (!SweepZones(step, stop)) return false;
  TieNeighbours(step);
  NoteRearSides(step);
  if (shop_.anchors.AreWorthRecycling(shop_.tuning.loose_anchors)) RecycleAnchors();
  return true;
}

void Cube::UseZones(uint32_t count) {
  while (zones_.size() < count) zones_.emplace_back(shop_);
  while (zone_count_ < count) zones_[zone_count_++].Clear();
  teamwork_.SetSeats(ThreadsForZones(count));
  if (tables_.size() < teamwork_.seats()) tables_.resize(teamwork_.seats());
}

void Cube::FillZones(const Step& step) {
  shop_.stage.Enter(Stage::kDraw);
  source_->Draw(step.planes, drawn_.Reserve(model().Layers() * step.planes.layer_words), teamwork_);
  std::atomic<uint64_t> occupied = occupied_;
  teamwork_.ForEach(zone_count_, [&](size_t zone, uint32_t /*seat*/) {
    occupied += zones_[zone].Fill(model(), step, static_cast<uint32_t>(zone), drawn_.data());
  });
  occupied_ = occupied;
}

bool Cube::SweepZones(const Step& step, const std::atomic<bool>& stop) {
  for (Zone& zone : ZonesInUse()) zone.AnchorHeavyClusters();
  std::atomic<bool> gave_up = false;
  teamwork_.ForEach(zone_count_, [&](size_t zone, uint32_t seat) {
    if (stop.load(std::memory_order_relaxed)) {
      gave_up = true;
    } else {
      zones_[zone].Sweep(step.zones[zone], tables_[seat]);
    }
  });
  if (gave_up) return false;
  shop_.stage.Enter(Stage::kRims);
  for (Zone& zone : ZonesInUse()) zone.CarryTiesOver();
  return true;
}

Tally Cube::FinishedClusters() const {
  Tally finished = shop_.finished;
  for (const SweepTable& table : tables_) finished.Add(table.finished);
  return finished;
}

void Cube::Transfer(Archive& archive) {
  shop_.finished = FinishedClusters();
  for (SweepTable& table : tables_) table.finished = {};
  uint32_t zones = zone_count_;
  archive.Values(zones, occupied_, shop_.finished);
  archive.Expect(zones, sizeof(uint64_t) * 8);
  UseZones(zones);
  for (Zone& zone : ZonesInUse()) zone.Transfer(archive);
  for (RearLayer& rear : rears_) rear.Transfer(archive);
  shop_.anchors.Transfer(archive);
}

Shelf Cube::ShelfOf(ShelfId id) const {
  return id.kind == ShelfId::kRear ? rears_[id.index].shelf() : zones_[id.index].ShelfOf(id.kind);
}

void Cube::SettleRearSides() {
  for (RearLayer& rear : rears_) rear.Settle(shop_.kernels);
}

// Before the sweeps, which forget the old labels. So no sweep needs another zone.
void Cube::AnchorOldNeighbours(const Step& step) {
  shop_.stage.Enter(Stage::kRims);
  handovers_.clear();
  for (const Bundle& bundle : step.to_old_neighbours) {
    const uint32_t zone = bundle.ends[0].shelf.index;
    Zone& neighbour = zones_[bundle.ends[1].shelf.index];
    ForEachBatch(bundle, ShelvesOf(bundle), [&](Numbers runs, Numbers labels) {
      neighbour.ToAnchors(labels);
      for (size_t i = 0; i < runs.size(); ++i) handovers_.push_back({zone, runs[i], labels[i]});
    });
  }
}

void Cube::TieNeighbours(const Step& step) {
  for (const auto [zone, run, anchor] : handovers_)
    zones_[zone].TieTo(zones_[zone].LabelOfRun(run), anchor);
  for (const Bundle& bundle : step.to_new_neighbours) {
    Zone& one = zones_[bundle.ends[0].shelf.index];
    Zone& other = zones_[bundle.ends[1].shelf.index];
    ForEachBatch(bundle, ShelvesOf(bundle), [&](Numbers labels, Numbers others) {
      other.ToAnchors(others);
      for (size_t i = 0; i < labels.size(); ++i) one.TieTo(labels[i], others[i]);
    });
  }
}

void Cube::NoteRearSides(const Step& step) {
  for (const Bundle& bundle : step.to_rears) {
    const Bundle::End& site = bundle.ends[0];
    const Bundle::End& place = bundle.ends[1];
    const int axis = layout_->rear_layers()[place.shelf.index].axis;
    RearLayer& rear = rears_[place.shelf.index];
    ForEachBatch(bundle, {ShelfOf(site.shelf), Shelf{}}, [&](Numbers labels, Numbers positions) {
      zones_[site.shelf.index].ToAnchors(labels);
      shop_.anchors.KeepForRear(labels, axis);
      rear.Add(positions, labels.data());
    });
    if (rear.IsWorthSettling()) rear.Settle(shop_.kernels);
  }
  for (const Gap& gap : step.rear_gaps) {
    ForEachBatch(gap.bundle, ShelvesOf(gap.bundle), [&](Numbers labels, Numbers /*others*/) {
      zones_[gap.bundle.ends[0].shelf.index].ToAnchors(labels);
      for (const Anchor anchor : labels) shop_.anchors.Find(anchor).marks |= 1 << gap.axis;
    });
  }
}

void Cube::RecycleAnchors() {
  for (Zone& zone : ZonesInUse()) {
    for (Tie& tie : zone.ties()) tie.anchor = shop_.anchors.Spare(tie.anchor);
  }
  shop_.anchors.Recycle(shop_.finished);
}

}  // namespace percolab
