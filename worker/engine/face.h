// One front face of the growing cube: the latest planes across one axis, with their own small table
// of clusters. By itself a face is a plain Hoshen-Kopelman sweep over ever larger planes.
#ifndef WORKER_ENGINE_FACE_H_
#define WORKER_ENGINE_FACE_H_

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "worker/engine/anchors.h"
#include "worker/engine/bit_plane.h"
#include "worker/engine/box.h"
#include "worker/engine/kernels/kernels.h"

namespace percolab {

// What a face gains in one step: the plane at `level`, and maybe the one before it.
//
// Two planes at once are for the site model only. There the two sites of a column always share a
// cluster, so a run can be a stretch of columns, and two planes need far fewer runs than twice one.
struct Slab {
  int dim;
  uint32_t level;
  BitPlane& front;        // The present sites. The face takes these bits, and leaves others.
  const BitPlane* back;   // Those of the plane at `level` - 1, or null.
  const BitPlane* links;  // In the bond model the open links on each axis, else null.
};

// A cluster of a face that has an anchor. The anchor then holds all of its size.
struct Tie {
  uint32_t label;
  Anchor anchor;
};

// What the faces of a lattice share.
struct Workshop {
  const Kernels& kernels;
  uint32_t mass_limit = kMassLimit;
  Anchors anchors{};
  Tally finished{};  // Clusters without an anchor that no face holds any more.
  StageMarker stage{};

  // Scratch space of Face::Advance.
  BitPlane behind_present{};
  BitPlane behind_starts{};
  Buffer<uint32_t> row_positions{};
  Buffer<uint32_t> spare_labels{};
  std::vector<Spill> spills{};
};

// Labels number the clusters of the face's slab from 0, and last until the next Advance.
class Face {
 public:
  Face(Workshop& workshop, int axis) : shop_(workshop), axis_(axis) {}

  void Clear();

  // Moves on to the next slab. Clusters that stay behind go to the workshop's tally, or live on as
  // anchors.
  void Advance(const Slab& slab);

  // The present sites among `positions` of the slab's plane at `level`. Both planes are laid out by
  // strides(). The result lives in `storage`.
  std::span<Hit> Probe(uint32_t level, std::span<const uint32_t> positions,
                       Buffer<Hit>& storage) const;
  // The front plane, for the kernels.
  LabelledPlane Front() const { return Labelled(front_); }

  // 0 if the cluster has none.
  Anchor AnchorOf(uint32_t label) const {
    return mass_[label] & kMassFlag ? ties_[mass_[label] - kMassFlag].anchor : 0;
  }
  // Gives the cluster an anchor if it has none.
  Anchor EnsureAnchor(uint32_t label) {
    if (!(mass_[label] & kMassFlag)) NoteTie(label, shop_.anchors.Create(mass_[label]));
    return ties_[mass_[label] - kMassFlag].anchor;
  }
  // Declares that the cluster and the anchor's are one.
  void TieTo(uint32_t label, Anchor anchor) {
    if (mass_[label] & kMassFlag) {
      shop_.anchors.Unite(AnchorOf(label), anchor);
    } else {
      NoteTie(label, shop_.anchors.Grow(anchor, mass_[label]));
    }
  }

  // For each label: its size, or kMassFlag plus its place in ties().
  std::span<const uint32_t> masses() const { return {mass_.data(), clusters_}; }
  std::span<const Tie> ties() const { return {ties_.data(), tie_count_}; }

  bool empty() const { return empty_; }
  const Box& plane() const { return plane_; }  // The front one.
  const PerAxis& strides() const { return strides_; }

 private:
  // Copies the bits of a smaller plane to where its sites lie in `plane_`.
  void LineUp(const Box& smaller,
              std::initializer_list<std::pair<const BitPlane*, BitPlane*>> moves);
  void SweepSlab(const Slab& slab);
  void NoteTie(uint32_t label, Anchor anchor) {
    mass_[label] = kMassFlag + tie_count_;
    ties_.Reserve(tie_count_ + 1)[tie_count_] = {label, anchor};
    ++tie_count_;
  }
  LabelledPlane Labelled(const BitPlane& present) const {
    return {present.words(), starts_.words(), runs_before_.data(), labels_.data() + first_run_};
  }

  Workshop& shop_;
  int axis_;
  bool empty_ = true;
  uint32_t level_ = 0;
  Box plane_;
  PerAxis strides_{};
  BitPlane front_;
  BitPlane back_;
  BitPlane starts_;
  Buffer<uint32_t> runs_before_;
  Buffer<uint32_t> labels_;  // From `first_run_` on: the label of each run.
  uint32_t first_run_ = 0;
  uint32_t clusters_ = 0;
  Buffer<uint32_t> mass_;
  Buffer<Tie> ties_;
  size_t tie_count_ = 0;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_FACE_H_
