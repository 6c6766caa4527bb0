// What paths without a compress instruction look up instead.
#ifndef WORKER_ENGINE_KERNELS_MASK_TABLES_H_
#define WORKER_ENGINE_KERNELS_MASK_TABLES_H_

#include <array>
#include <cstdint>

namespace percolab {

// For each 8-bit mask: the positions of its bits; for each position the bits below it, and up to
// it.
struct MaskTables {
  std::array<std::array<uint8_t, 8>, 256> positions{};
  std::array<std::array<uint8_t, 8>, 256> below{};
  std::array<std::array<uint8_t, 8>, 256> up_to{};

  constexpr MaskTables() {
    for (int mask = 0; mask < 256; ++mask) {
      for (uint8_t bit = 0, count = 0; bit < 8; ++bit) {
        below[mask][bit] = count;
        if (mask >> bit & 1) positions[mask][count++] = bit;
        up_to[mask][bit] = count;
      }
    }
  }
};
inline constexpr MaskTables kMaskTables;

}  // namespace percolab

#endif  // WORKER_ENGINE_KERNELS_MASK_TABLES_H_
