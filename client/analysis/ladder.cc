#include "client/analysis/ladder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "common/physics/net_rules.h"

namespace percolab {
namespace {

// A multiple of every number up to 16. Periods with other factors go unnoticed.
constexpr int64_t kModulus = 720'720;

using Winding = std::array<int64_t, kMaxDim>;

// The whole-number combinations of some vectors, and of kModulus steps along any axis.
class Span {
 public:
  explicit Span(int dim) : dim_(dim) {
    for (int axis = 0; axis < dim; ++axis) pivots_[axis][axis] = kModulus;
  }

  // Euclid's algorithm, axis by axis.
  void Add(Winding row) {
    for (int axis = 0; axis < dim_; ++axis) {
      while (row[axis] != 0) {
        Reduce(pivots_[axis], row, axis);
        std::swap(pivots_[axis], row);
      }
    }
  }

  bool HasSteps(int64_t count) const {
    for (int along = 0; along < dim_; ++along) {
      Winding row = {};
      row[along] = count;
      for (int axis = along; axis < dim_; ++axis) Reduce(row, pivots_[axis], axis);
      if (row != Winding{}) return false;
    }
    return true;
  }

 private:
  void Reduce(Winding& row, const Winding& by, int axis) const {
    const int64_t times = row[axis] / by[axis];
    for (int a = axis; a < dim_; ++a) row[a] = (row[a] - times * by[a]) % kModulus;
  }

  const int dim_;
  std::array<Winding, kMaxDim> pivots_ = {};  // Entry a is 0 before axis a, and not at it.
};

// The fewest cells along every axis that lead back to the same copy of the net.
uint32_t PeriodOf(const Net& net) {
  Span loops(net.dim);
  for (const Shift& shift : LoopShifts(net)) {
    Winding row;
    std::ranges::copy(shift, row.begin());
    loops.Add(row);
  }
  uint32_t period = 1;
  while (!loops.HasSteps(period)) ++period;
  return period;
}

}  // namespace

Ladder::Ladder(const Net& net) : unit_(std::lcm(PeriodOf(net), 2U) / 2) {}

std::vector<uint32_t> Ladder::Between(uint32_t least, uint32_t most) const {
  std::vector<uint32_t> sizes;
  for (uint32_t rung = 4; rung <= most / unit_; rung += std::max(2U, std::bit_floor(rung) / 4)) {
    if (rung * unit_ >= least) sizes.push_back(rung * unit_);
  }
  return sizes;
}

}  // namespace percolab
