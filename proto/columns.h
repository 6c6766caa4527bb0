// The columns of `results`, each the mean of one integer of a replica's record.
#ifndef PROTO_COLUMNS_H_
#define PROTO_COLUMNS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace percolab {

// Stored sums and the fields of ResultRow are in this order.
enum Column : size_t {
  kDensity,
  kClusters,
  kClustersOpen,
  kSmax,
  kSmaxOpen,
  kChi,
  kChiFinite,
  kNInf,
  kNWrap,
  kWrapX,
  kWrapAny,
  kWrapAll,
  kSpanX,
  kColumnCount,
};

inline constexpr std::array<const char*, kColumnCount> kColumnNames = {
    "density", "clusters", "clusters_open", "smax",     "smax_open", "chi",   "chi_finite",
    "n_inf",   "n_wrap",   "wrap_x",        "wrap_any", "wrap_all",  "span_x"};

inline std::optional<Column> FindColumn(std::string_view name) {
  const auto* found = std::find(kColumnNames.begin(), kColumnNames.end(), name);
  if (found == kColumnNames.end()) return std::nullopt;
  return static_cast<Column>(found - kColumnNames.begin());
}

}  // namespace percolab

#endif  // PROTO_COLUMNS_H_
