#include "worker/engine/pairing.h"

#include <bit>
#include <utility>

namespace percolab {
namespace {

Both<uint64_t> Repeated(const Both<uint64_t>& mask, const Both<uint32_t>& step, uint32_t times) {
  Both<uint64_t> repeated = mask;
  for (uint32_t done = 1, more = 0; done < times; done += more) {
    more = std::min(done, times - done);
    for (const int end : {0, 1}) repeated[end] |= repeated[end] << more * step[end];
  }
  return repeated;
}

uint32_t RepeatsThatFit(const Both<uint64_t>& mask, const Both<uint32_t>& step) {
  return 1 + std::min(std::countl_zero(mask[0]) / step[0], std::countl_zero(mask[1]) / step[1]);
}

}  // namespace

Pairing::Pairing(const Box& cells, const Box& first, const Shift& shift, const Box& second) {
  // A loop for each axis, innermost first. One that just carries on the last is merged into it.
  std::array<Loop, kMaxDim> loops;
  uint32_t loop_count = 0;
  Both<uint32_t> stride = {1, 1};
  for (int axis = kMaxDim - 1; axis >= 0; --axis) {
    origin[0] += stride[0] * (cells.begin[axis] - first.begin[axis]);
    origin[1] += stride[1] * (cells.begin[axis] + shift[axis] - second.begin[axis]);
    if (const uint32_t count = cells.Extent(axis); count > 1) {
      Loop* last = loop_count > 0 ? &loops[loop_count - 1] : nullptr;
      if (last != nullptr &&
          stride == Both<uint32_t>{last->count * last->step[0], last->count * last->step[1]}) {
        last->count *= count;
      } else {
        loops[loop_count++] = {count, stride};
      }
    }
    stride = {stride[0] * first.Extent(axis), stride[1] * second.Extent(axis)};
  }

  // The masks take in whole loops while those fit, and then as much of the next as fits.
  uint32_t next = 0;
  while (next < loop_count && line.count == 1) {
    const auto [count, step] = loops[next++];
    const uint32_t together = std::min(count, RepeatsThatFit(mask, step));
    line = {(count + together - 1) / together, {together * step[0], together * step[1]}};
    last_mask = Repeated(mask, step, count - (line.count - 1) * together);
    mask = Repeated(mask, step, together);
  }
  while (next < loop_count) outer[depth++] = loops[next++];
}

void Pairing::Reverse() {
  std::swap(origin[0], origin[1]);
  std::swap(mask[0], mask[1]);
  std::swap(last_mask[0], last_mask[1]);
  std::swap(line.step[0], line.step[1]);
  for (Loop& loop : outer) std::swap(loop.step[0], loop.step[1]);
}

}  // namespace percolab
