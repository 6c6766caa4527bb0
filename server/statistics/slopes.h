// Slopes from exact cross sums. For any column O, d<O>/dp = Cov(O, occupied) / (p (1 - p)).
#ifndef SERVER_STATISTICS_SLOPES_H_
#define SERVER_STATISTICS_SLOPES_H_

#include "server/statistics/means.h"

namespace percolab {

using BlockRows = google::protobuf::RepeatedPtrField<v1::BlockRow>;

// Sets the row's `excess` and each column's `cross`, if the sums and p allow it.
void AddCrossMeans(const GridCell& cell, const Sums& sums, ColumnSet columns, v1::BlockRow& row);

// A row of GetSlopes. `blocks` are those that make up `total`, which must have cross sums.
v1::ResultRow MakeSlopesRow(const GridCell& cell, const Sums& total, const BlockRows& blocks);

}  // namespace percolab

#endif  // SERVER_STATISTICS_SLOPES_H_
