// Exact integer sums over replicas at one (p, L). Merging them is associative and commutative, so
// neither batches nor their order can change a result.
#ifndef PROTO_SUMS_H_
#define PROTO_SUMS_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "proto/columns.h"
#include "proto/record.h"

namespace percolab {

// Replica r belongs to block r % kBlocks, whatever the job's length. The server keeps sums for each
// block, for the jackknife. Part of the protocol and of the database format.
inline constexpr uint32_t kBlocks = 64;

// Wide enough for every job: V < 2^47 and runs < 2^40, so the largest sum, of (V^2)^2, is < 2^228.
struct Uint256 {
  Uint128 low = 0;
  Uint128 high = 0;

  bool operator==(const Uint256&) const = default;
};

struct Moments {
  Uint256 sum;
  Uint256 squares;

  void Merge(const Moments& other);

  bool operator==(const Moments&) const = default;
};

struct Sums {
  uint64_t runs = 0;
  uint64_t smax_max = 0;
  std::array<Moments, kColumnCount> columns;  // Of the integers, before any division by V or dim.
  std::vector<Moments> n_s;

  void Add(const Record& record, int dim);
  void Merge(const Sums& other);

  bool operator==(const Sums&) const = default;
};

// The bytes that travel in a report and rest in the database: see Report.sums in the protocol.
std::string EncodeSums(const Sums& sums);

// Takes any bytes, and gives nothing unless EncodeSums could have written them.
std::optional<Sums> DecodeSums(std::string_view bytes);

}  // namespace percolab

#endif  // PROTO_SUMS_H_
