#include "worker/engine/cube.h"

#include <algorithm>

namespace percolab {

void Cube::Start(const Layout& layout, PlaneSource& source) {
  layout_ = &layout;
  source_ = &source;
  occupied_ = 0;
  shop_.stage.Enter(Stage::kRims);
  shop_.anchors.Clear();
  shop_.finished = {};
  for (Zone& zone : zones_) zone.Clear();
  const size_t cells = layout.RearSide(0).Cells();
  for (int axis = 0; axis < model().dim(); ++axis) {
    const size_t words = layout.RearLayers(axis).size() * WordsFor(cells);
    std::fill_n(rears_[axis].bits.Reserve(words), words, 0);
    rears_[axis].anchors.Reserve(cells * model().net().sites);
  }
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
  if (id.kind != ShelfId::kRear) return zones_[id.index].ShelfOf(id.kind);
  return {rears_[id.index].bits.data(), nullptr, nullptr, 0, rears_[id.index].anchors.data()};
}

// Before the sweeps, which forget the old labels. So no sweep needs another zone.
void Cube::AnchorOldNeighbours(const Step& step) {
  shop_.stage.Enter(Stage::kRims);
  handovers_.clear();
  for (const Bundle& bundle : step.to_old_neighbours) {
    const uint32_t zone = bundle.ends[0].shelf.index;
    Zone& neighbour = zones_[bundle.ends[1].shelf.index];
    ForEachLink(bundle, ShelvesOf(bundle), [&](uint32_t run, uint32_t label) {
      handovers_.push_back({zone, run, neighbour.EnsureAnchor(label)});
    });
  }
}

void Cube::TieNeighbours(const Step& step) {
  for (const auto [zone, run, anchor] : handovers_)
    zones_[zone].TieTo(zones_[zone].LabelOfRun(run), anchor);
  for (const Bundle& bundle : step.to_new_neighbours) {
    Zone& one = zones_[bundle.ends[0].shelf.index];
    Zone& other = zones_[bundle.ends[1].shelf.index];
    ForEachLink(bundle, ShelvesOf(bundle), [&](uint32_t label, uint32_t other_label) {
      if (const Anchor anchor = one.AnchorOf(label)) {
        other.TieTo(other_label, anchor);
      } else {
        one.TieTo(label, other.EnsureAnchor(other_label));
      }
    });
  }
}

void Cube::NoteRearSides(const Step& step) {
  for (const Bundle& bundle : step.to_rears) {
    const auto& [site, place] = bundle.ends;
    const auto axis = static_cast<int>(place.shelf.index);
    Zone& zone = zones_[site.shelf.index];
    RearSide& rear = rears_[axis];
    Both<Shelf> shelves = ShelvesOf(bundle);
    shelves[1].lookup = nullptr;
    shop_.kernels.copy_bits(bundle.pairing, {shelves[0].bits + site.bits, 0},
                            {rear.bits.data() + place.bits, 0}, 1);
    ForEachLink(bundle, shelves, [&](uint32_t label, uint32_t position) {
      rear.anchors[position] = shop_.anchors.KeepForRear(zone.EnsureAnchor(label), axis);
    });
  }
  for (const Gap& gap : step.rear_gaps) {
    Zone& zone = zones_[gap.bundle.ends[0].shelf.index];
    ForEachLink(gap.bundle, ShelvesOf(gap.bundle), [&](uint32_t label, uint32_t /*other*/) {
      shop_.anchors.Find(zone.EnsureAnchor(label)).marks |= 1 << gap.axis;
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
