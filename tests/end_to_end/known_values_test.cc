// Whole jobs against values that are known exactly or from the literature. The seeds are fixed, so
// a test that passes once passes always.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "tests/end_to_end/client_calls.h"

namespace percolab {
namespace {

void ExpectWithinError(const CsvRow& row, const std::string& column, double exact) {
  EXPECT_NEAR(row.Number(column), exact, 4 * row.Number(column + "_err") + 1e-11)
      << column << " at L = " << row["L"];
}

class ExactMeansTest : public ::testing::TestWithParam<const char*> {};

TEST_P(ExactMeansTest, EveryColumnAgreesWithEnumeration) {
  Lab lab;
  std::map<std::string, std::vector<CsvRow>> jobs;
  const std::vector<CsvRow> exact = ParseCsv(ReadFile("tests/data/exact_means.csv"));
  ASSERT_EQ(exact.size(), 104);
  double squared_pulls = 0, varying = 0;
  for (const CsvRow& value : exact) {
    const std::string job =
        absl::StrCat("run --model ", value["model"], " --dim ", value["dim"], " --p ", value["p"],
                     " --L 1:4 --runs 50,000 --seed 1 --rng ", GetParam());
    SCOPED_TRACE(job);
    if (!jobs.contains(job)) jobs[job] = CsvOf(lab, job);
    const CsvRow& row = jobs[job].at(std::stoi(value["L"]) - 1);
    const std::string& column = value["observable"];
    ExpectWithinError(row, column, value.Number("mean"));
    if (row.Number(column + "_err") == 0) continue;
    const double pull = (row.Number(column) - value.Number("mean")) / row.Number(column + "_err");
    squared_pulls += pull * pull;
    ++varying;
  }
  // Error bars that were far too large would pass the checks above.
  EXPECT_GT(squared_pulls / varying, 0.2);
}

INSTANTIATE_TEST_SUITE_P(Generators, ExactMeansTest, ::testing::Values("philox", "ziff"));

// Akhunzhanov, Eserkepov and Tarasevich, arXiv:2204.01517.
TEST(KnownValuesTest, SmallSquaresWrapAsCounted) {
  Lab lab;
  const auto half = CsvOf(lab, "run --dim 2 --p 0.5 --L 3:5 --runs 2e5 --seed 2");
  ASSERT_EQ(half.size(), 3);
  ExpectWithinError(half[0], "wrap_x", 175 / 0x1p9);
  ExpectWithinError(half[1], "wrap_x", 19571 / 0x1p16);
  ExpectWithinError(half[2], "wrap_x", 8853301 / 0x1p25);
  const auto critical = CsvOf(lab, "run --dim 2 --p 0.5927460508 --L 12 --runs 1e5 --seed 3");
  ExpectWithinError(critical.at(0), "wrap_x", 0.519930925);
}

// Newman and Ziff, cond-mat/0005264. At L = 64 the corrections are far below the errors.
TEST(KnownValuesTest, CriticalSquaresWrapWithTheUniversalProbabilities) {
  Lab lab;
  for (const std::string model : {"site", "bond"}) {
    SCOPED_TRACE(model);
    const CsvRow row =
        CsvOf(lab, "run --dim 2 --p pc --L 64 --runs 4e4 --seed 4 --model " + model).at(0);
    ExpectWithinError(row, "wrap_x", 0.521058290);
    ExpectWithinError(row, "wrap_any", 0.690473725);
    ExpectWithinError(row, "wrap_all", 0.351642855);
    if (model == "bond") {
      ExpectWithinError(row, "clusters", (3 * std::sqrt(3) - 5) / 2 + 0.8836 / (64 * 64));
    }
  }
}

// D. Tiggemann, "Percolation on Growing Lattices".
TEST(KnownValuesTest, NInfPassesOneAt17AndPeaksNear22) {
  Lab lab;
  const auto rows = CsvOf(lab, "run --p 0.35 --L 14:28 --runs 2e4 --seed 5");
  const auto n_inf = [](const CsvRow& row) { return row.Number("n_inf"); };
  const auto above = std::ranges::find_if(rows, [&](const CsvRow& row) { return n_inf(row) > 1; });
  ASSERT_NE(above, rows.end());
  EXPECT_EQ((*above)["L"], "17");
  EXPECT_NEAR(std::ranges::max(rows, {}, n_inf).Number("L"), 22, 1);
}

// One cluster of V > 2^32 sites: sum_s2 passes 2^64, and the sum of its squares 2^128.
TEST(KnownValuesTest, WideSumsReachTheTableExactly) {
  Lab lab;
  const CsvRow row = CsvOf(lab, "run --dim 2 --p 1 --L 65537 --runs 2").at(0);
  for (const char* column : {"smax", "smax_open", "smax_max", "chi"}) {
    EXPECT_EQ(row[column], "4295098369") << column;
  }
  for (const char* column : {"smax_err", "chi_err", "chi_finite"}) EXPECT_EQ(row[column], "0");
  EXPECT_EQ(CsvOf(lab, "sizes last").back()["s"], "4294967296");
}

}  // namespace
}  // namespace percolab
