// The verbs that print what the server knows now.
#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/commands/commands.h"
#include "client/commands/output.h"
#include "client/commands/server_flags.h"
#include "client/commands/verb.h"
#include "client/tables/job_tables.h"
#include "client/tables/job_text.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "proto/messages.h"

namespace percolab {
namespace {

absl::Status DoJobs(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style, ReadTableStyle(arguments, JobsTable({})));
  ASSIGN_OR_RETURN(const std::unique_ptr<Connection> connection, Connect(arguments));
  ASSIGN_OR_RETURN(const std::vector<v1::Job> jobs, connection->ListJobs());
  return PrintTable(JobsTable(jobs), style);
}

absl::Status DoWorkers(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style, ReadTableStyle(arguments, WorkersTable({})));
  ASSIGN_OR_RETURN(const std::unique_ptr<Connection> connection, Connect(arguments));
  ASSIGN_OR_RETURN(const v1::WorkerList workers, connection->ListWorkers());
  return PrintTable(WorkersTable(workers), style);
}

void PrintStatus(const v1::Job& job) {
  std::cout << LabelledLine("job", JobId(job));
  if (!job.spec().name().empty()) std::cout << LabelledLine("name", job.spec().name());
  std::cout << LabelledLine("state", StateName(job.state()));
  if (!job.reason().empty()) std::cout << LabelledLine("reason", job.reason());
  std::cout << LabelledLine("progress", DescribeProgress(job));
  for (const v1::PointProgress& point : job.points()) {
    if (!job.spec().has_until()) break;
    std::cout << LabelledLine(
        "", absl::StrCat("p = ", FormatExact(point.p()), ": ", FormatCount(point.runs_done()),
                         " runs, target ", point.converged() ? "reached" : "not reached"));
  }
  std::cout << SpecLines(job.spec())
            << LabelledLine("core time", FormatTimeSpan(absl::Seconds(job.core_seconds())))
            << LabelledLine("submitted", LocalTime(job.submitted_unix_seconds()));
  if (job.ended_unix_seconds() != 0) {
    std::cout << LabelledLine("ended", LocalTime(job.ended_unix_seconds()));
  }
}

absl::Status DoStatus(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style, ReadTableStyle(arguments, JobsTable({})));
  ASSIGN_OR_RETURN(const OpenedJob opened, OpenJob(arguments));
  if (style.format != TableFormat::kTable || !style.columns.empty()) {
    return PrintTable(JobsTable({opened.job}), style);
  }
  PrintStatus(opened.job);
  return absl::OkStatus();
}

absl::Status DoResults(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style, ReadTableStyle(arguments, ResultsTable({})));
  ASSIGN_OR_RETURN(const OpenedJob opened, OpenJob(arguments));
  NoteIfUnfinished(opened.job);
  return PrintResults(*opened.connection, opened.job, style);
}

absl::Status DoSizes(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style, ReadTableStyle(arguments, SizesTable({})));
  ASSIGN_OR_RETURN(const OpenedJob opened, OpenJob(arguments));
  NoteIfUnfinished(opened.job);
  ASSIGN_OR_RETURN(const auto rows, opened.connection->GetSizes(RowsOf(opened.job)));
  return PrintTable(SizesTable(rows), style);
}

}  // namespace

Command JobsVerb() {
  return MakeVerb("jobs", "List the jobs", {TableFlags()}, {"jobs", "jobs --columns name,seed,L"},
                  DoJobs);
}

Command WorkersVerb() {
  return MakeVerb("workers", "List the connected workers", {TableFlags()},
                  {"workers --access client.json"}, DoWorkers);
}

Command StatusVerb() {
  return MakeVerb("status", "Describe a job, its progress and why it waits",
                  {JobArgument(), TableFlags()}, {"status last", "status 3 --format json"},
                  DoStatus);
}

Command ResultsVerb() {
  return MakeVerb("results", "Print the averages at each p and L, partial while the job runs",
                  {JobArgument(), TableFlags()},
                  {"results last", "results 3 --columns n_inf,n_wrap,wrap_any",
                   "results 3 --format csv > results.csv"},
                  DoResults);
}

Command SizesVerb() {
  return MakeVerb("sizes", "Print the density n_s of clusters of at least s sites",
                  {JobArgument(), TableFlags()}, {"sizes last", "sizes 3 --format csv > sizes.csv"},
                  DoSizes);
}

}  // namespace percolab
