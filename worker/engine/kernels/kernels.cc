#include "worker/engine/kernels/kernels.h"

// Highway includes this file again for each code path, with the compiler set to that processor.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/engine/kernels/kernels.cc"
#include "hwy/foreach_target.h"
// The kernels must come after foreach_target.h.
#include "worker/engine/kernels/connect-inl.h"
#include "worker/engine/kernels/copy-inl.h"
#include "worker/engine/kernels/draw-inl.h"
#include "worker/engine/kernels/links-inl.h"
#include "worker/engine/kernels/recycle-inl.h"
#include "worker/engine/kernels/runs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace percolab::HWY_NAMESPACE {

inline uint32_t SweepZone(const Sweep& sweep) {
  Connect(sweep);
  return Recycle(sweep);
}

constexpr Kernels kKernels = {
    .philox_blocks = WritePhiloxBlocks,
    .draw_philox = DrawPhilox,
    .draw_ziff = DrawZiff,
    .count_bits = CountPlaneBits,
    .copy_bits = CopyBits,
    .spread_numbers = SpreadNumbers,
    .count_before = CountBefore,
    .find_runs = FindRuns,
    .sweep = SweepZone,
    .tally_masses = TallyMasses,
    .list_links = ListLinks,
};

}  // namespace percolab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace percolab {

const Kernels& KernelsFor(CodePath path) {
  if (path == CodePath::kAvx512) return N_AVX3_DL::kKernels;
  return path == CodePath::kAvx2 ? N_AVX2::kKernels : N_SCALAR::kKernels;
}

}  // namespace percolab
#endif
