// One part of the cube's surface, with its own small table of clusters. By itself a zone is a plain
// Hoshen-Kopelman sweep: each step labels new sheets against the old ones, and forgets those.
#ifndef WORKER_ENGINE_ZONE_H_
#define WORKER_ENGINE_ZONE_H_

#include <span>
#include <vector>

#include "worker/engine/anchors.h"
#include "worker/engine/buffer.h"
#include "worker/engine/kernels/kernels.h"
#include "worker/engine/layout.h"

namespace percolab {

// A cluster of a zone that has an anchor. The anchor then holds all of its size.
struct Tie {
  uint32_t label;
  Anchor anchor;
};

// What the zones of a lattice share.
struct Workshop {
  const Kernels& kernels;
  const Tuning tuning;
  Anchors anchors{};
  Tally finished{};  // Clusters that are done with, but for those in the tables.
  StageMarker stage{};
};

// What one thread needs to sweep a zone.
struct SweepTable {
  Buffer<uint32_t> parents;
  Buffer<uint32_t> masses;
  Buffer<uint8_t> touched;
  Tally finished;  // The clusters that its sweeps left behind.
};

// A step is Fill, AnchorHeavyClusters, Sweep and CarryTiesOver. Fill and Sweep touch nothing that
// zones share, so they may run for many zones at once.
//
// Labels number the clusters of the last sheets that were swept, from 0.
class Zone {
 public:
  explicit Zone(Workshop& workshop) : shop_(workshop) {}

  void Clear();

  // Takes the new sheets from the drawn planes, and finds their runs. Returns how many of the
  // draws that p decides on succeeded.
  uint64_t Fill(const Model& model, const Step& step, uint32_t index, const uint64_t* drawn);

  // Keeps the masses within 31 bits through the next sweep.
  void AnchorHeavyClusters();

  // Labels the new sheets. Clusters that stay behind go to the table's tally, or live on as
  // anchors.
  void Sweep(const ZoneStep& plan, SweepTable& table);
  void CarryTiesOver();

  void Transfer(Archive& archive);

  // The numbers are labels for the sheets that were last swept, and runs for the others.
  Shelf ShelfOf(ShelfId::Kind age) const;
  uint32_t LabelOfRun(uint32_t run) const { return labels_[first_run_ + run]; }

  // Replaces each label by the anchor of its cluster, which gets one if it has none.
  void ToAnchors(std::span<uint32_t> labels);

  // Declares that the cluster and the anchor's are one.
  void TieTo(uint32_t label, Anchor anchor) {
    if (mass_[label] & kMassFlag) {
      shop_.anchors.Unite(ties_[mass_[label] - kMassFlag].anchor, anchor);
    } else {
      ties_.Reserve(tie_count_ + 1)[tie_count_] = {label, shop_.anchors.Grow(anchor, mass_[label])};
      mass_[label] = kMassFlag + tie_count_++;
    }
  }

  // For each label: its size, or kMassFlag plus its place in ties().
  std::span<const uint32_t> masses() const { return {mass_.data(), clusters_}; }
  std::span<Tie> ties() { return {ties_.data(), tie_count_}; }

 private:
  // The sheets of one step.
  struct Sheets {
    // A whole cache line, so that the first word has one before it and keeps its alignment.
    static constexpr size_t kLeadWords = 8;

    size_t words = 0;
    size_t run_words = 0;
    Buffer<uint64_t> padded_bits;
    Buffer<uint64_t> starts;
    Buffer<uint32_t> before;
  };

  Workshop& shop_;
  Sheets new_;
  Sheets old_;
  uint32_t run_count_ = 0;  // Of the new sheets.
  ShelfId::Kind labelled_ = ShelfId::kNew;
  Buffer<uint32_t> labels_;  // From `first_run_` on: that of each run of those sheets.
  uint32_t first_run_ = 0;
  uint32_t clusters_ = 0;
  Buffer<uint32_t> mass_;
  uint64_t most_mass_ = 0;  // All masses together are no more than this.
  Buffer<Tie> ties_;
  size_t tie_count_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_ZONE_H_
