#include "client/connection/job_sample.h"

#include "common/system/status_macros.h"
#include "proto/messages.h"

namespace percolab {
namespace {

// The server sends means; the fits want sums.
SampleBlock SumsOf(const v1::BlockRow& row, const Model& model) {
  const v1::ResultRow& means = row.means();
  const double runs = means.runs();
  SampleBlock block = {
      runs, means.smax().mean() * runs, means.wrap_x().mean() * model.dim() * runs, {}};
  for (double density : row.n_s()) block.n_s.push_back(density * model.Sites(means.size()) * runs);
  return block;
}

}  // namespace

absl::StatusOr<JobSample> FetchSample(Connection& connection, const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  JobSample sample = {ModelOf(spec), {}};
  v1::RowsRequest request = RowsOf(job);
  // One p at a time, since the rows are far larger than what is kept of them.
  for (int index = 0; index < spec.p_size(); ++index) {
    request.set_p_index(index);
    ASSIGN_OR_RETURN(const std::vector<v1::BlockRow> rows, connection.GetBlocks(request));
    std::vector<SizeSample>& sizes = sample.ps.emplace_back(PSample{spec.p(index), {}}).sizes;
    for (const v1::BlockRow& row : rows) {
      const uint32_t size = row.means().size();
      if (sizes.empty() || sizes.back().size != size) sizes.push_back({size, {}});
      sizes.back().blocks.resize(row.block() + 1);
      sizes.back().blocks.back() = SumsOf(row, sample.model);
    }
  }
  return sample;
}

}  // namespace percolab
