// The rows of several jobs as those of one: by p, then L, with the means and errors of all their
// runs together. Jobs with one seed share lattices, so of those only the row with most runs counts.
#ifndef CLIENT_FIGURES_POOLED_ROWS_H_
#define CLIENT_FIGURES_POOLED_ROWS_H_

#include <vector>

#include "percolab/v1/job.pb.h"
#include "percolab/v1/results.pb.h"

namespace percolab {

// `rows` has an entry for each of `jobs`.
std::vector<v1::ResultRow> PooledRows(const std::vector<v1::Job>& jobs,
                                      const std::vector<std::vector<v1::ResultRow>>& rows);
std::vector<v1::SizesRow> PooledRows(const std::vector<v1::Job>& jobs,
                                     const std::vector<std::vector<v1::SizesRow>>& rows);

}  // namespace percolab

#endif  // CLIENT_FIGURES_POOLED_ROWS_H_
