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

inline Wide Distance(const Wide& a, const Wide& b) { return a < b ? b - a : a - b; }

// runs (runs - 1) times the samples' variance.
inline Wide Spread(const Moments& moments, uint64_t runs) {
  const Wide sum = Widen(moments.sum);
  return Widen(moments.squares) * runs - sum * sum;
}

// Correctly rounded.
double Ratio(Wide numerator, Wide denominator);

}  // namespace percolab

#endif  // SERVER_STATISTICS_WIDE_H_
