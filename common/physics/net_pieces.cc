#include "common/physics/net_pieces.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "common/physics/net_rules.h"

namespace percolab {
namespace {

bool JoinsAllSitesOfTheCell(const Net& net) {
  std::vector<uint32_t> piece(net.sites);
  std::iota(piece.begin(), piece.end(), 0);
  for (const Link& link : net.links) {
    const auto [kept, joined] = std::minmax({piece[link.from], piece[link.to]});
    if (kept != joined) std::ranges::replace(piece, joined, kept);
  }
  return std::ranges::max(piece) == 0;
}

// Euclid's algorithm, axis by axis. The loops reach every cell if each pivot ends as 1 or -1.
bool LoopsMissSomeCells(const Net& net) {
  using Row = std::array<int64_t, kMaxDim>;
  std::array<Row, kMaxDim> pivots = {};
  for (const Shift& loop : LoopShifts(net)) {
    Row row;
    std::ranges::copy(loop, row.begin());
    for (int axis = 0; axis < net.dim; ++axis) {
      for (Row& pivot = pivots[axis]; row[axis] != 0;) {
        if (pivot[axis] == 0 || std::abs(row[axis]) < std::abs(pivot[axis])) std::swap(pivot, row);
        const int64_t times = row[axis] / pivot[axis];
        for (int a = axis; a < net.dim; ++a) {
          row[a] -= times * pivot[a];
          if (std::abs(row[a]) > INT32_MAX) return false;
        }
      }
    }
  }
  for (int axis = 0; axis < net.dim; ++axis) {
    if (std::abs(pivots[axis][axis]) != 1) return true;
  }
  return false;
}

}  // namespace

bool FallsIntoPieces(const Net& net) {
  return !JoinsAllSitesOfTheCell(net) || LoopsMissSomeCells(net);
}

}  // namespace percolab
