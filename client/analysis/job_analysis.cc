#include "client/analysis/job_analysis.h"

#include "absl/strings/str_format.h"
#include "proto/messages.h"
#include "proto/status_macros.h"

namespace percolab {
namespace {

// The server sends means; the fits want sums.
SampleBlock SumsOf(const v1::BlockRow& row, int dim) {
  const v1::ResultRow& means = row.means();
  const double runs = means.runs();
  SampleBlock block = {runs, means.smax().mean() * runs, means.wrap_x().mean() * dim * runs, {}};
  for (double density : row.n_s()) block.n_s.push_back(density * Volume(dim, means.size()) * runs);
  return block;
}

Cell PublishedCell(const std::optional<Published>& published) {
  if (!published) return {};
  return Worded{published->value, published->error > 0
                                      ? FormatWithError(published->value, published->error)
                                      : absl::StrFormat("%.8g", published->value)};
}

}  // namespace

absl::StatusOr<Analysis> AnalyzeJob(Connection& connection, const v1::Job& job,
                                    const AnalysisOptions& options) {
  const v1::JobSpec& spec = job.spec();
  JobSample sample = {FromMessage(spec.model()), static_cast<int>(spec.dim()), {}};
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
      sizes.back().blocks.back() = SumsOf(row, sample.dim);
    }
  }
  return Analyze(sample, options);
}

Table EstimatesTable(const Analysis& analysis, TableFormat format) {
  Table table = {.columns = {"quantity", "p", "value", "error", "chi2_dof", "fit_min", "fit_max"},
                 .key_columns = 2,
                 .usual_columns = {"value", "literature", "chi2_dof", "fit_min", "fit_max"}};
  const bool for_people = format == TableFormat::kTable;
  if (for_people) table.columns.emplace_back("literature");
  for (const Estimate& estimate : analysis.estimates) {
    table.rows.push_back({
        std::string(QuantityName(estimate.quantity)),
        estimate.p ? Cell(*estimate.p) : Cell(),
        Worded{estimate.value, FormatWithError(estimate.value, estimate.error)},
        Worded{estimate.error, absl::StrFormat("%.2g", estimate.error)},
        Worded{estimate.chi2_dof, absl::StrFormat("%.2f", estimate.chi2_dof)},
        static_cast<uint64_t>(estimate.fit_min),
        static_cast<uint64_t>(estimate.fit_max),
    });
    if (for_people) table.rows.back().push_back(PublishedCell(estimate.literature));
  }
  return table;
}

}  // namespace percolab
