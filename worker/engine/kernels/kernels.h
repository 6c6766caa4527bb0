// The engine's inner loops, compiled once for each code path. They work on flat arrays that the
// caller owns, and may overrun any of them by Buffer::kSlackBytes.
#ifndef WORKER_ENGINE_KERNELS_KERNELS_H_
#define WORKER_ENGINE_KERNELS_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/physics/lattice.h"
#include "worker/engine/code_path.h"
#include "worker/engine/stage.h"
#include "worker/engine/tally.h"

namespace percolab {

// Philox4x32-10 blocks that differ only in the first word of the counter.
struct PhiloxStream {
  std::array<uint32_t, 2> key;
  std::array<uint32_t, 3> counter_tail;  // Words 1 to 3.
};

// The draws of one plane. A draw's high 8 bits are sliced across two blocks that 32 sites share;
// its low 24 bits, which matter once in 256 draws, come from a block of its own.
struct PhiloxPlane {
  PhiloxStream first_bits;
  PhiloxStream next_bits;
  PhiloxStream low_bits;
};

// The taps of R(471, 1586, 6988, 9689).
inline constexpr std::array<size_t, 4> kZiffTaps = {471, 1586, 6988, 9689};

// A plane whose sites belong to labelled runs. A run is a stretch of a row that open links hold
// together; in a slab of two planes, it takes in the sites of both.
struct LabelledPlane {
  const uint64_t* present;  // Sites that exist: the occupied ones, or all in the bond model.
  const uint64_t* starts;   // The first site of each run.
  const uint32_t* before;   // For each word, the number of runs that start before it.
  const uint32_t* labels;   // For each run, its cluster.
};

// The links of a slab along one axis.
struct Direction {
  // A link is open where its site's `gate` is set and its far end is present. The gate is the site
  // itself, or in the bond model the link's own bit.
  struct Links {
    const uint64_t* gate;
    const uint64_t* far_present;
  };

  Links front;
  Links back;                    // Null, unless the links of a second plane count too.
  const uint64_t* other_starts;  // The runs of the far ends.
  uint32_t stride;               // A far end lies this many bits before its site.
  uint32_t period;               // The first `stride` sites of every `period` have no such link.
};

// Consecutive rows of a plane, as they lie on a rear side.
struct OppositeRows {
  const uint32_t* anchors;
  std::span<const uint32_t> offsets;  // Where each row begins in `anchors`.
  uint32_t length;
};

// The label of a cluster that did not reach the new slab.
inline constexpr uint32_t kNoLabel = ~uint32_t{0};

// Two masses below this limit add up without reaching the top bit, which serves as a flag.
inline constexpr uint32_t kMassLimit = uint32_t{1} << 30;
inline constexpr uint32_t kMassFlag = uint32_t{1} << 31;

// Sites taken out of an entry's mass, because it reached the limit.
struct Spill {
  uint32_t entry;
  uint32_t mass;
};

// One Hoshen-Kopelman step. Its table has an entry for each cluster of the slab behind, followed
// by one for each run of the new slab.
struct Sweep {
  uint32_t sites;
  const uint64_t* front;  // The present sites of each plane.
  const uint64_t* back;   // May be null.
  const uint64_t* starts;
  const uint32_t* runs_before;
  uint32_t run_count;
  std::span<const Direction> directions;  // The first leads to the plane behind.
  const uint32_t* behind_labels;          // For each run of the slab behind, its cluster.
  uint32_t behind_clusters;
  uint32_t mass_limit;  // kMassLimit, but for tests.

  // In: the sites of each cluster behind. Out: those of each cluster in the new slab.
  uint32_t* mass;
  uint32_t* labels;  // Out: each entry's cluster in the new slab, or kNoLabel.
  Tally* finished;   // Gains the clusters that stayed behind, unless their mass was 0.
  std::vector<Spill>* spills;
  StageMarker* stage;
};

// A present site that a probe found.
struct Hit {
  uint32_t index;  // Which of the sites asked for.
  uint32_t label;
};

struct Kernels {
  // Writes `blocks` blocks from number `first` on, four words each.
  void (*philox_blocks)(const PhiloxStream& stream, uint32_t first, size_t blocks, uint32_t* words);
  // Sets the bit of each site whose draw is below `threshold`. Bits beyond `sites` are undefined.
  void (*draw_philox)(const PhiloxPlane& plane, uint32_t threshold, uint32_t sites, uint64_t* bits);
  // Continues the shift register that ends just before `draws` by `count` words. Sets bit i if
  // word i is below `threshold`; bits beyond `count` are undefined.
  void (*draw_ziff)(uint32_t* draws, size_t count, uint32_t threshold, uint64_t* bits);
  uint64_t (*count_bits)(const uint64_t* bits, size_t words);

  // Fills `starts` and `before`, and returns the number of runs.
  uint32_t (*find_runs)(const Direction& along_rows, uint32_t sites, uint64_t* starts,
                        uint32_t* before);
  // Copies consecutive rows of `from` to the given ascending positions of `to`, which is all zero.
  void (*spread_rows)(const uint64_t* from, uint32_t row_length, std::span<const uint32_t> targets,
                      uint64_t* to);
  // Returns the number of clusters in the new slab.
  uint32_t (*sweep)(const Sweep& sweep);
  // Adds each mass that is neither 0 nor flagged.
  void (*tally_masses)(std::span<const uint32_t> masses, Tally& tally);

  // Finds the present sites among `positions`, and returns their number.
  size_t (*probe)(const LabelledPlane& plane, std::span<const uint32_t> positions, Hit* hits);
  // For each present site from `first` on whose opposite anchor is not 0, lists its label and that
  // anchor. Returns their number.
  size_t (*list_seam)(const LabelledPlane& plane, uint32_t first, const OppositeRows& opposite,
                      uint32_t* labels, uint32_t* anchors);
};

// Requires a path from SupportedCodePaths().
const Kernels& KernelsFor(CodePath path);

}  // namespace percolab

#endif  // WORKER_ENGINE_KERNELS_KERNELS_H_
