#include "server/statistics/plausible.h"

#include <bit>

#include "absl/strings/str_cat.h"
#include "proto/lattice.h"
#include "server/statistics/wide.h"

namespace percolab {
namespace {

// For `runs` whole numbers from 0 to `most`.
bool AreMomentsPossible(const Moments& moments, uint64_t runs, Uint128 most) {
  const Wide sum = Widen(moments.sum);
  const Wide squares = Widen(moments.squares);
  return sum <= Wide(most) * runs && squares >= sum && squares <= sum * Wide(most) &&
         sum * sum <= squares * runs;
}

// The name of the first quantity that is out of its range, or null.
const char* FindOutOfRange(const GridCell& cell, const Sums& sums) {
  const uint32_t dim = cell.spec.dim();
  const Uint128 volume = Volume(static_cast<int>(dim), cell.size);
  if (sums.smax_max > volume) return "smax_max";
  std::array<Uint128, kColumnCount> most;
  most.fill(volume);
  if (cell.spec.model() == v1::MODEL_BOND) most[kDensity] = volume * dim;
  most[kSmax] = most[kSmaxOpen] = sums.smax_max;
  most[kChi] = most[kChiFinite] = volume * sums.smax_max;
  most[kWrapX] = most[kSpanX] = dim;
  most[kWrapAny] = most[kWrapAll] = 1;
  for (size_t i = 0; i < kColumnCount; ++i) {
    if (!AreMomentsPossible(sums.columns[i], sums.runs, most[i])) return kColumnNames[i];
  }
  if (sums.n_s.size() != std::bit_width(sums.smax_max)) return "n_s";
  for (size_t k = 0; k < sums.n_s.size(); ++k) {
    if (!AreMomentsPossible(sums.n_s[k], sums.runs, volume >> k)) return "n_s";
  }
  return nullptr;
}

// The first law between quantities that is broken, or null. Requires them to be in range.
const char* FindBrokenLaw(const GridCell& cell, const Sums& sums) {
  const auto sum = [&](Column column) { return Widen(sums.columns[column].sum); };
  if (sum(kSmax) < sums.smax_max) return "smax_max is the smax of some run";
  if (sum(kSmaxOpen) > sum(kSmax)) return "smax_open <= smax";
  if (sum(kClusters) > sum(kClustersOpen)) return "clusters <= clusters_open";
  if (cell.spec.model() == v1::MODEL_SITE && sum(kClustersOpen) > sum(kDensity)) {
    return "clusters_open <= occupied";
  }
  if (sum(kChi) != sum(kChiFinite) + Widen(sums.columns[kSmax].squares)) {
    return "chi = chi_finite + smax^2 / V";
  }
  if (sum(kNInf) > sum(kClustersOpen)) return "n_inf <= clusters_open";
  if (sum(kWrapAny) > sum(kNWrap) || sum(kNWrap) > sum(kClusters)) {
    return "wrap_any <= n_wrap <= clusters";
  }
  if (sum(kWrapAll) * cell.spec.dim() > sum(kWrapX) || sum(kWrapAny) > sum(kWrapX) ||
      sum(kWrapX) > sum(kWrapAny) * cell.spec.dim()) {
    return "wrap_all <= wrap_x <= wrap_any";
  }
  if (sums.columns[kClusters] != (sums.n_s.empty() ? Moments() : sums.n_s[0])) {
    return "n_s at s = 1 counts every cluster";
  }
  for (size_t k = 1; k < sums.n_s.size(); ++k) {
    const Wide count = Widen(sums.n_s[k].sum);
    if (count == 0 || count > Widen(sums.n_s[k - 1].sum)) return "n_s falls with s, but not to 0";
  }
  return nullptr;
}

}  // namespace

absl::StatusOr<Sums> DecodePlausibleSums(const GridCell& cell, uint64_t runs,
                                         std::string_view bytes) {
  const auto impossible = [&](const char* what, const char* which = "") {
    return absl::InvalidArgumentError(
        absl::StrCat("at L = ", cell.size, " its sums ", what, which));
  };
  std::optional<Sums> sums = DecodeSums(bytes);
  if (!sums) return impossible("are garbled");
  if (sums->runs != runs) return impossible("are over the wrong number of runs");
  if (const char* name = FindOutOfRange(cell, *sums))
    return impossible("are out of range for ", name);
  if (const char* law = FindBrokenLaw(cell, *sums)) return impossible("break the law that ", law);
  return *std::move(sums);
}

}  // namespace percolab
