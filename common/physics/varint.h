// Unsigned base-128 varints, low digits first, as in Protocol Buffers but of any width.
#ifndef COMMON_PHYSICS_VARINT_H_
#define COMMON_PHYSICS_VARINT_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "common/physics/wide_integers.h"

namespace percolab {

inline void PutVarint(Uint256 value, std::string& out) {
  while (value.high != 0 || value.low >= 0x80) {
    out.push_back(static_cast<char>(value.low | 0x80));
    value = {value.low >> 7 | value.high << 121, value.high >> 7};
  }
  out.push_back(static_cast<char>(value.low));
}

inline void PutVarint(uint64_t value, std::string& out) { PutVarint(Uint256{value, 0}, out); }

// These remove a number from the front of `in`. They fail if it is cut short, padded with zeros or
// too wide for `value`.
inline bool TakeVarint(std::string_view& in, Uint256& value) {
  value = {};
  for (int shift = 0; shift < 256 && !in.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(in.front());
    in.remove_prefix(1);
    const Uint128 digit = byte & 0x7f;
    if (shift < 128) value.low |= digit << shift;
    if (shift > 121) value.high |= shift < 128 ? digit >> (128 - shift) : digit << (shift - 128);
    if (byte < 0x80) return (byte != 0 || shift == 0) && (shift < 252 || byte < 16);
  }
  return false;
}

inline bool TakeVarint(std::string_view& in, uint64_t& value) {
  Uint256 wide;
  if (!TakeVarint(in, wide)) return false;
  value = static_cast<uint64_t>(wide.low);
  return wide == Uint256{value, 0};
}

}  // namespace percolab

#endif  // COMMON_PHYSICS_VARINT_H_
