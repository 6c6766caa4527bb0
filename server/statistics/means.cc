#include "server/statistics/means.h"

#include <cmath>

#include "proto/messages.h"
#include "server/statistics/wide.h"

namespace percolab {
namespace {

// Correctly rounded.
double Ratio(Wide numerator, Wide denominator) {
  if (numerator == 0) return 0;
  const int top = static_cast<int>(msb(numerator));
  const int bottom = static_cast<int>(msb(denominator));
  if (top < 53 && bottom < 53) {
    return static_cast<double>(static_cast<uint64_t>(numerator)) /
           static_cast<double>(static_cast<uint64_t>(denominator));
  }
  // A quotient of 62 or 63 bits, made odd if it is inexact, rounds as the true one does.
  const int shift = 62 - (top - bottom);
  (shift > 0 ? numerator : denominator) <<= std::abs(shift);
  Wide quotient;
  Wide remainder;
  divide_qr(numerator, denominator, quotient, remainder);
  const uint64_t bits = static_cast<uint64_t>(quotient) | (remainder != 0);
  return std::ldexp(static_cast<double>(bits), -shift);
}

double Mean(const Moments& moments, uint64_t runs, uint64_t divisor) {
  return Ratio(Widen(moments.sum), Wide(runs) * divisor);
}

uint64_t Divisor(const GridCell& cell, Column column) {
  return static_cast<uint64_t>(ValueOf(kObservables[column].divisor, cell.model, cell.size));
}

template <typename Row>
Row LabelledRow(const GridCell& cell, const Sums& sums) {
  Row row;
  row.set_p(cell.p);
  row.set_size(cell.size);
  row.set_runs(sums.runs);
  return row;
}

}  // namespace

v1::Estimate Estimate(const Moments& moments, uint64_t runs, uint64_t divisor) {
  v1::Estimate estimate;
  estimate.set_mean(Mean(moments, runs, divisor));
  if (runs < 2) return estimate;
  const Wide sum = Widen(moments.sum);
  const Wide scale = Wide(runs) * divisor;
  estimate.set_error(
      std::sqrt(Ratio(Widen(moments.squares) * runs - sum * sum, scale * scale * (runs - 1))));
  return estimate;
}

v1::ResultRow MakeResultRow(const GridCell& cell, const Sums& sums) {
  auto row = LabelledRow<v1::ResultRow>(cell, sums);
  row.set_smax_max(sums.smax_max);
  for (Column column = 0; column < sums.known_columns; ++column) {
    MutableEstimate(row, column) = Estimate(sums.columns[column], sums.runs, Divisor(cell, column));
  }
  return row;
}

v1::SizesRow MakeSizesRow(const GridCell& cell, const Sums& sums) {
  auto row = LabelledRow<v1::SizesRow>(cell, sums);
  for (const Moments& bin : sums.n_s)
    *row.add_n_s() = Estimate(bin, sums.runs, cell.model.Sites(cell.size));
  return row;
}

v1::BlockRow MakeBlockRow(const GridCell& cell, uint32_t block, const Sums& sums) {
  v1::BlockRow row;
  row.set_block(block);
  v1::ResultRow& means = *row.mutable_means() = LabelledRow<v1::ResultRow>(cell, sums);
  means.set_smax_max(sums.smax_max);
  for (Column column = 0; column < sums.known_columns; ++column) {
    MutableEstimate(means, column)
        .set_mean(Mean(sums.columns[column], sums.runs, Divisor(cell, column)));
  }
  for (const Moments& bin : sums.n_s)
    row.add_n_s(Mean(bin, sums.runs, cell.model.Sites(cell.size)));
  return row;
}

bool IsPreciseEnough(const Moments& moments, uint64_t runs, double relative_error) {
  const v1::Estimate estimate = Estimate(moments, runs, 1);
  if (estimate.mean() == 0) return false;
  // 64 lattices that all wrap do not show that every lattice does.
  if (estimate.error() == 0) return static_cast<double>(runs) * relative_error >= 1;
  return estimate.error() <= relative_error * estimate.mean();
}

}  // namespace percolab
