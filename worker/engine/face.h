// One front face of the growing cube: the latest plane across one axis, with its own small table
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

// For each axis, the sites of a plane whose link along it is open if the far end is present.
using Gates = std::array<const uint64_t*, kMaxDim>;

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
  std::vector<Tie> old_ties{};
};

// Labels number the face's clusters from 0, and last until the next Advance.
class Face {
 public:
  Face(Workshop& workshop, int axis) : shop_(workshop), axis_(axis) {}

  void Clear();

  // Moves on to the next plane, which is one longer along each of the other axes. Takes the bits
  // out of `present`, whose memory `gates` may point into. Clusters that stay behind go to the
  // workshop's tally, or live on as anchors.
  void Advance(const Box& plane, BitPlane& present, const Gates& gates);

  // The present sites among `positions`. The result lives in `storage`.
  std::span<Hit> Probe(std::span<const uint32_t> positions, Buffer<Hit>& storage) const;
  // The present sites `first` + i for which `wanted`[i] is not 0.
  std::span<Hit> ProbeRow(uint32_t first, std::span<const uint32_t> wanted,
                          Buffer<Hit>& storage) const;

  // 0 if the cluster has none.
  Anchor AnchorOf(uint32_t label) const {
    return mass_[label] & kMassFlag ? ties_[mass_[label] - kMassFlag].anchor : 0;
  }
  // Gives the cluster an anchor if it has none.
  Anchor EnsureAnchor(uint32_t label);
  // Declares that the cluster and the anchor's are one.
  void TieTo(uint32_t label, Anchor anchor);

  // Requires a cluster without an anchor.
  uint32_t SizeOf(uint32_t label) const { return mass_[label]; }
  void TallyUnanchored(Tally& tally) const;

  bool empty() const { return empty_; }
  const Box& plane() const { return plane_; }
  const PerAxis& strides() const { return strides_; }
  uint32_t clusters() const { return clusters_; }
  std::span<const Tie> ties() const { return ties_; }

 private:
  // Lays the old plane's bits out like the new plane's, in the workshop.
  void LineUpBehind(const Box& plane, const PerAxis& strides);
  void Record(uint32_t label, Anchor anchor);
  Runs runs() const { return {present_.words(), starts_.words(), runs_before_.data()}; }
  const uint32_t* run_labels() const { return labels_.data() + first_run_; }

  Workshop& shop_;
  int axis_;
  bool empty_ = true;
  Box plane_;
  PerAxis strides_{};
  BitPlane present_;
  BitPlane starts_;
  Buffer<uint32_t> runs_before_;
  Buffer<uint32_t> labels_;  // From `first_run_` on: the label of each run.
  uint32_t first_run_ = 0;
  uint32_t clusters_ = 0;
  Buffer<uint32_t> mass_;  // For each label: its size, or kMassFlag plus its place in `ties_`.
  std::vector<Tie> ties_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_FACE_H_
