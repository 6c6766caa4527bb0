// The verbs that turn a job into physics: estimates and figures.
#include <filesystem>
#include <iostream>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/commands/commands.h"
#include "client/commands/output.h"
#include "client/commands/server_flags.h"
#include "client/commands/verb.h"
#include "client/connection/job_sample.h"
#include "client/figures/gnuplot.h"
#include "client/figures/job_figures.h"
#include "client/tables/estimates_table.h"
#include "client/tables/job_text.h"
#include "common/system/status_macros.h"
#include "common/text/parse_grid.h"
#include "common/text/parse_number.h"
#include "common/text/parse_word.h"
#include "common/text/text.h"
#include "common/text/typed_text.h"
#include "proto/messages.h"

namespace percolab {
namespace {

// A job with more values of p is a scan, whose figures would be much alike.
constexpr int kMostPsDrawn = 4;

Flags FitFlags() {
  return {
      {"--fit-L", "MIN:MAX", "Fit these sizes. Leave out an end to have it chosen: 32: or :500"},
      {"--fit-s", "MIN:MAX", "Fit tau to these cluster sizes, likewise"},
      {"--critical", "P", "Take this p of the job as the threshold, not the published one"}};
}

absl::StatusOr<FitRange> ReadFitRange(const Arguments& arguments, const std::string& flag) {
  if (!arguments.Has(flag)) return FitRange();
  const std::string text = arguments.Get(flag);
  const std::vector<std::string> ends = absl::StrSplit(text, ':');
  if (ends.size() != 2) return BadInput(flag, text, "must be MIN:MAX, MIN: or :MAX, such as 32:");
  FitRange range;
  for (auto [end, bound] : {std::pair(ends[0], &range.min), std::pair(ends[1], &range.max)}) {
    if (CleanTyped(end).empty()) continue;
    ASSIGN_OR_RETURN(*bound, ParseCount(flag, end, 1, uint64_t{1} << 53));
  }
  if (range.min && range.max && range.min >= range.max) {
    return BadInput(flag, text, "MIN must be less than MAX");
  }
  return range;
}

// The entries of the job's p that `flag` lists.
absl::StatusOr<std::vector<int>> ReadPIndices(const Arguments& arguments, const std::string& flag,
                                              const v1::JobSpec& spec) {
  const std::string text = arguments.Get(flag);
  const auto ps = ParseProbabilities(text, ModelOf(spec));
  std::vector<int> indices;
  for (double p : ps.value_or(std::vector<double>())) {
    const int index = NearestPIndex(spec, p);
    if (DrawThreshold(spec.p(index)) == DrawThreshold(p)) indices.push_back(index);
  }
  if (ps.ok() && indices.size() == ps->size()) return indices;
  return BadInput(flag, text, "must be among the job's values of p: " + TypedProbabilities(spec));
}

absl::StatusOr<AnalysisOptions> ReadFitFlags(const Arguments& arguments, const v1::JobSpec& spec) {
  AnalysisOptions options;
  ASSIGN_OR_RETURN(options.sizes, ReadFitRange(arguments, "--fit-L"));
  ASSIGN_OR_RETURN(options.cluster_sizes, ReadFitRange(arguments, "--fit-s"));
  if (arguments.Has("--critical")) {
    ASSIGN_OR_RETURN(const std::vector<int> indices, ReadPIndices(arguments, "--critical", spec));
    if (indices.size() > 1)
      return BadInput("--critical", arguments.Get("--critical"), "give one p");
    options.critical_p = spec.p(indices[0]);
  }
  return options;
}

absl::Status DoAnalyze(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const TableStyle style,
                   ReadTableStyle(arguments, EstimatesTable({}, TableFormat::kTable)));
  ASSIGN_OR_RETURN(const OpenedJob opened, OpenJob(arguments));
  ASSIGN_OR_RETURN(const AnalysisOptions options, ReadFitFlags(arguments, opened.job.spec()));
  NoteIfUnfinished(opened.job);
  ASSIGN_OR_RETURN(const JobSample sample, FetchSample(*opened.connection, opened.job));
  const Analysis analysis = Analyze(sample, options);
  if (style.format != TableFormat::kTable || !analysis.estimates.empty()) {
    RETURN_IF_ERROR(PrintTable(EstimatesTable(analysis, style.format), style));
  }
  for (const std::string& note : analysis.notes) Note(note);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<int>> ChoosePsToDraw(const Arguments& arguments, const v1::JobSpec& spec,
                                                const AnalysisOptions& options) {
  if (arguments.Has("--p")) return ReadPIndices(arguments, "--p", spec);
  std::vector<int> indices(spec.p_size());
  std::iota(indices.begin(), indices.end(), 0);
  if (spec.p_size() <= kMostPsDrawn) return indices;
  const int index =
      options.critical_p ? NearestPIndex(spec, *options.critical_p) : CriticalPIndex(spec);
  Note(absl::StrCat("figures against L are for p = ", FormatExact(spec.p(index)),
                    ", the nearest to the threshold; --p chooses others"));
  return std::vector{index};
}

absl::Status SaveFigure(const Figure& figure, ImageType type, const std::string& folder) {
  ASSIGN_OR_RETURN(const auto kept, WriteFigureFiles(figure, type, folder));
  if (kept) Note("kept your edited script as " + Printable(kept->string()));
  ASSIGN_OR_RETURN(const std::filesystem::path image, DrawFigureFiles(figure, type, folder));
  std::cout << image.string() << std::endl;
  return absl::OkStatus();
}

absl::Status DoPlot(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const size_t type,
                   ParseWord("--type", arguments.Get("--type", "svg"), {"svg", "pdf", "png"}));
  ASSIGN_OR_RETURN(const OpenedJob opened, OpenJob(arguments));
  const v1::Job& job = opened.job;
  const std::string folder = arguments.Get("--out", "figures-" + JobId(job));
  if (folder.empty()) return absl::InvalidArgumentError("--out is empty: give FOLDER");
  ASSIGN_OR_RETURN(const AnalysisOptions options, ReadFitFlags(arguments, job.spec()));
  ASSIGN_OR_RETURN(const std::vector<int> ps, ChoosePsToDraw(arguments, job.spec(), options));
  ASSIGN_OR_RETURN(const JobFigures made, FetchFigures(*opened.connection, job, ps, options));
  if (made.figures.empty()) {
    return absl::FailedPreconditionError(DescribeState(job) + " and has no results to draw yet");
  }
  NoteIfUnfinished(job);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    return absl::FailedPreconditionError(absl::StrCat("cannot create the folder ", Quoted(folder),
                                                      ": ", error.message(),
                                                      "; choose another with --out"));
  }
  // One figure that fails should not cost the others, nor their data and scripts.
  absl::Status status;
  for (const Figure& figure : made.figures) {
    status.Update(SaveFigure(figure, static_cast<ImageType>(type), folder));
  }
  return status;
}

}  // namespace

Command AnalyzeVerb() {
  return MakeVerb("analyze",
                  "Fit D, tau, p_c, 1/nu and the growth of smax, as far as the job allows\n"
                  "Errors allow for the correlation between the sizes of one replica.",
                  {JobArgument(), FitFlags(), TableFlags()},
                  {"analyze last", "analyze 3 --fit-L 64: --fit-s 256:", "analyze 3 --format csv"},
                  DoAnalyze);
}

Command PlotVerb() {
  const Flags flags = {
      {"--out", "FOLDER", "Where to write (default: figures-ID)"},
      {"--type", "TYPE", "svg (the default), pdf or png"},
      {"--p", "LIST",
       "Draw these p (default: all of up to four, else the nearest to the threshold)",
       Flag::kList}};
  return MakeVerb("plot",
                  "Draw a job's figures with gnuplot\n"
                  "Prints each figure's path. Its data and its script lie beside it, to edit.",
                  {JobArgument(), flags, FitFlags()},
                  {"plot last", "plot 3 --out talk --type pdf --p 0.25,pc"}, DoPlot);
}

}  // namespace percolab
