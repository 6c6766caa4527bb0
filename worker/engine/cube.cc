#include "worker/engine/cube.h"

#include <algorithm>

namespace percolab {

using Numbers = std::span<uint32_t>;

void Cube::Start(const Layout& layout, PlaneSource& source) {
  layout_ = &layout;
  source_ = &source;
  occupied_ = 0;
  shop_.stage.Enter(Stage::kRims);
  shop_.anchors.Clear();
  shop_.finished = {};
  for (Zone& zone : zones_) zone.Clear();
  rears_.resize(layout.rear_layers().size());
  const uint32_t cells = layout.RearSide(0).Cells();
  for (RearLayer& rear : rears_) rear.Start(cells);
}

bool Cube::Take(const Step& step, const std::atomic<bool>& stop) {
  shop_.stage.Enter(Stage::kDraw);
  source_->Draw(step.planes, drawn_.Reserve(model().Layers() * step.planes.layer_words));
  const auto zone_count = static_cast<uint32_t>(step.zones.size());
  while (zones_.size() < zone_count) zones_.emplace_back(shop_);
  for (uint32_t zone = 0; zone < zone_count; ++zone)
    occupied_ += zones_[zone].Fill(model(), step, zone, drawn_.data());

  AnchorOldNeighbours(step);
  for (uint32_t zone = 0; zone < zone_count; ++zone) {
    if (stop.load(std::memory_order_relaxed)) return false;
    zones_[zone].Sweep(step.zones[zone]);
  }
  TieNeighbours(step);
  NoteRearSides(step);
  if (shop_.anchors.AreWorthRecycling(shop_.tuning.loose_anchors)) RecycleAnchors();
  return true;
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
  for (Zone& zone : zones_) {
    for (Tie& tie : zone.ties()) tie.anchor = shop_.anchors.Spare(tie.anchor);
  }
  shop_.anchors.Recycle(shop_.finished);
}

}  // namespace percolab
