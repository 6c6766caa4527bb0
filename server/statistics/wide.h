// Integers wide enough for products of the exact sums.
#ifndef SERVER_STATISTICS_WIDE_H_
#define SERVER_STATISTICS_WIDE_H_

#include <boost/multiprecision/cpp_int.hpp>

#include "common/physics/sums.h"

namespace percolab {

using Wide = boost::multiprecision::uint512_t;

inline Wide Widen(const Uint256& value) {
  return value.high == 0 ? Wide(value.low) : Wide(value.high) << 128 | Wide(value.low);
}

}  // namespace percolab

#endif  // SERVER_STATISTICS_WIDE_H_
