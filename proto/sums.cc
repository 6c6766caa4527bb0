#include "proto/sums.h"

#include <algorithm>

#include "proto/varint.h"

namespace percolab {
namespace {

constexpr size_t kMaxHistogramBins = 64;

inline void AddTo(Uint256& total, Uint128 value) {
  if (__builtin_add_overflow(total.low, value, &total.low)) [[unlikely]] {
    ++total.high;
  }
}

void AddTo(Uint256& total, const Uint256& value) {
  total.high += value.high;
  AddTo(total, value.low);
}

inline void AddSample(Moments& moments, uint64_t value) {
  AddTo(moments.sum, value);
  AddTo(moments.squares, Uint128{value} * value);
}

inline void AddWideSample(Moments& moments, Uint128 value) {
  const auto low = static_cast<uint64_t>(value);
  const Uint128 high = value >> 64;
  AddSample(moments, low);
  if (high == 0) return;
  // (high 2^64 + low)^2 = high^2 2^128 + high low 2^65 + low^2
  const Uint128 cross = high * low;
  moments.Merge({{high << 64, 0}, {cross << 65, high * high + (cross >> 63)}});
}

bool TakeMoments(std::string_view& in, Moments& moments) {
  return TakeVarint(in, moments.sum) && TakeVarint(in, moments.squares);
}

void PutMoments(const Moments& moments, std::string& out) {
  PutVarint(moments.sum, out);
  PutVarint(moments.squares, out);
}

}  // namespace

void Moments::Merge(const Moments& other) {
  AddTo(sum, other.sum);
  AddTo(squares, other.squares);
}

void Sums::Add(const Record& record, int dim) {
  // First, so that running out of memory changes nothing.
  if (n_s.size() < record.n_s.size()) n_s.resize(record.n_s.size());
  ++runs;
  smax_max = std::max(smax_max, record.smax);
  AddSample(columns[kDensity], record.occupied);
  AddSample(columns[kClusters], record.clusters);
  AddSample(columns[kClustersOpen], record.clusters_open);
  AddSample(columns[kSmax], record.smax);
  AddSample(columns[kSmaxOpen], record.smax_open);
  AddWideSample(columns[kChi], record.sum_s2);
  AddWideSample(columns[kChiFinite], record.sum_s2 - Uint128{record.smax} * record.smax);
  AddSample(columns[kNInf], record.n_inf);
  AddSample(columns[kNWrap], record.n_wrap);
  AddSample(columns[kWrapX], record.wrap_axes);
  AddSample(columns[kWrapAny], record.wrap_axes > 0);
  AddSample(columns[kWrapAll], record.wrap_axes == static_cast<uint32_t>(dim));
  AddSample(columns[kSpanX], record.span_axes);
  for (size_t k = 0; k < record.n_s.size(); ++k) AddSample(n_s[k], record.n_s[k]);
}

void Sums::Merge(const Sums& other) {
  runs += other.runs;
  smax_max = std::max(smax_max, other.smax_max);
  for (size_t column = 0; column < kColumnCount; ++column) {
    columns[column].Merge(other.columns[column]);
  }
  if (n_s.size() < other.n_s.size()) n_s.resize(other.n_s.size());
  for (size_t k = 0; k < other.n_s.size(); ++k) n_s[k].Merge(other.n_s[k]);
}

std::string EncodeSums(const Sums& sums) {
  std::string bytes;
  bytes.reserve(256);
  PutVarint(sums.runs, bytes);
  PutVarint(sums.smax_max, bytes);
  for (const Moments& moments : sums.columns) PutMoments(moments, bytes);
  for (const Moments& moments : sums.n_s) PutMoments(moments, bytes);
  return bytes;
}

std::optional<Sums> DecodeSums(std::string_view bytes) {
  Sums sums;
  if (!TakeVarint(bytes, sums.runs) || !TakeVarint(bytes, sums.smax_max)) return std::nullopt;
  for (Moments& moments : sums.columns) {
    if (!TakeMoments(bytes, moments)) return std::nullopt;
  }
  while (!bytes.empty()) {
    if (sums.n_s.size() == kMaxHistogramBins || !TakeMoments(bytes, sums.n_s.emplace_back())) {
      return std::nullopt;
    }
  }
  return sums;
}

}  // namespace percolab
