#include <gmock/gmock.h>

#include <random>

#include "client/tables/job_tables.h"
#include "client/tables/job_text.h"
#include "client/tables/progress_display.h"
#include "client/tables/text_table.h"
#include "common/text/parse_grid.h"
#include "proto/messages.h"

namespace percolab {
namespace {

using ::testing::HasSubstr;

TEST(JobTextTest, TypedSizesReadBack) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 300; ++trial) {
    v1::JobSpec spec;
    std::vector<uint32_t> sizes = {1};
    for (int i = random() % 20; i > 0; --i) sizes.push_back(sizes.back() + 1 + random() % 2);
    spec.mutable_sizes()->Assign(sizes.begin(), sizes.end());
    EXPECT_EQ(*ParseSizes(TypedSizes(spec), Model()), sizes) << TypedSizes(spec);
  }
}

TEST(JobTextTest, OnlyAFinishedJobIsAtAHundredPerCent) {
  v1::Job job;
  job.set_fraction_done(0.99999);
  EXPECT_EQ(PerCentDone(job), "99.9%");
  job.set_state(v1::JOB_STATE_FINISHED);
  EXPECT_EQ(PerCentDone(job), "100%");
}

v1::JobUpdate HalfDoneUpdate() {
  v1::JobUpdate update;
  v1::Job& job = *update.mutable_job();
  job.set_state(v1::JOB_STATE_RUNNING);
  job.set_fraction_done(0.5);
  job.set_runs_done(1000);
  job.set_runs_total(2000);
  job.set_threads(2);
  job.set_sites_per_second(1.234e9);
  job.set_seconds_left(185);
  for (int i = 0; i < 60; ++i) {
    v1::ResultRow& row = *update.mutable_results()->add_rows();
    row.set_p(i < 30 ? 0.25 : 0.35);
    row.set_size(100 + i % 30);
  }
  return update;
}

TEST(LiveLinesTest, ShowsBarRateTimeLeftAndTheLargestSizesOfEachP) {
  const std::vector<std::string> lines = LiveLines(HalfDoneUpdate(), "", 73, 12);
  EXPECT_THAT(lines, ::testing::ElementsAre(
                         HasSubstr("smax"), HasSubstr("0.25  128"), HasSubstr("0.25  129"),
                         HasSubstr("0.35  128"), HasSubstr("0.35  129"), HasSubstr("other rows"),
                         "", "[" + std::string(35, '#') + std::string(35, '.') + "]",
                         "50.0%  1,000/2,000 runs  2 threads  1.23G sites/s  3m05s left"));
}

TEST(LiveLinesTest, AWarningFollowsTheProgressOfAJobThatHasThreads) {
  v1::JobUpdate update = HalfDoneUpdate();
  update.mutable_job()->set_reason("a warning");
  EXPECT_THAT(LiveLines(update, "", 100, 12).back(), HasSubstr("3m05s left  a warning"));
  update.mutable_job()->set_threads(0);
  EXPECT_EQ(LiveLines(update, "", 100, 12).back(), "50.0%  a warning");
}

TEST(LiveLinesTest, SaysWhenColumnsAreMissing) {
  v1::JobUpdate update = HalfDoneUpdate();
  const auto note = [&](const char* columns, size_t width) {
    return LiveLines(update, columns, width, 100).at(61);
  };
  EXPECT_EQ(note("", 100), "");
  EXPECT_EQ(note("", 40), "(no room for the other columns)");
  EXPECT_EQ(note("all", 100), "(no room for the other columns)");
}

TEST(LiveLinesTest, TakeMoreRowsInANarrowedWindow) {
  EXPECT_EQ(RowsTaken({"", std::string(40, 'x'), std::string(41, 'x'), std::string(99, 'x')}, 40),
            7);
}

// What people read for a column that had this one value in every run.
std::string Unvaried(const char* name, double mean, uint64_t runs, double p = 0.2,
                     const Model& model = Model()) {
  v1::ResultRow row;
  row.set_p(p);
  row.set_size(4);
  row.set_runs(runs);
  MutableEstimate(row, *FindColumn(name)).set_mean(mean);
  MutableEstimate(row, *FindColumn(name)).set_error(0);
  const Table table = ResultsTable({row}, model);
  const size_t column = std::ranges::find(table.columns, name) - table.columns.begin();
  EXPECT_EQ(CellNumber(table.rows[0][column]), mean);
  return CellText(table, table.rows[0], column);
}

TEST(ResultsTableTest, GivesABoundWhereAllRunsAgreedByChance) {
  EXPECT_EQ(Unvaried("wrap_any", 0, 100), "<0.030");  // (1 - 0.02951)^100 = 0.05
  EXPECT_EQ(Unvaried("span_x", 1, 100), ">0.970");
  EXPECT_EQ(Unvaried("wrap_x", 0, 2), "<0.78");
  EXPECT_EQ(Unvaried("n_inf", 0, 10'000'000), "<3.0e-7");
  EXPECT_EQ(Unvaried("wrap_all", 1, 10'000'000), ">0.99999970");
  EXPECT_EQ(Unvaried("n_inf", 1, 100), "~1");
  EXPECT_EQ(Unvaried("wrap_x", 0, 100, 0), "0");
  EXPECT_EQ(Unvaried("wrap_x", 1, 100, 1), "1");
  EXPECT_EQ(Unvaried("wrap_x", 1, 100, 1, Model(Kind::kSite, Model().net(), 0.5)), ">0.970");
}

// A line that wraps or scrolls away could not be drawn over.
TEST(LiveLinesTest, FitsEveryTerminal) {
  for (size_t width : {1, 20, 80, 200}) {
    for (size_t height : {2, 7, 24, 100}) {
      const auto lines = LiveLines(HalfDoneUpdate(), "all", width, height);
      EXPECT_LT(lines.size(), height);
      for (const std::string& line : lines) EXPECT_LT(line.size(), width);
    }
  }
}

}  // namespace
}  // namespace percolab
