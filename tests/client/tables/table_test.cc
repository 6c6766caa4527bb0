#include "client/tables/table.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>
#include <sstream>

#include "absl/strings/str_split.h"

namespace percolab {
namespace {

Table SampleTable() {
  return {.columns = {"p", "L", "wrap", "wrap_err", "name"},
          .rows = {{0.3116077, uint64_t{10}, 0.46004, 0.00123, "a,\"b\""},
                   {0.5, UINT64_MAX, 1.0, {}, "=1+1\x1b"}},
          .key_columns = 2,
          .usual_columns = {"wrap"}};
}

std::string Written(const Table& table, const TableStyle& style) {
  std::ostringstream out;
  const absl::Status status = WriteTable(table, style, out);
  return status.ok() ? out.str() : out.str() + status.ToString();
}

TEST(FormatWithErrorTest, ShowsTwoDigitsOfError) {
  EXPECT_EQ(FormatWithError(0.46004, 0.00123), "0.4600(12)");
  EXPECT_EQ(FormatWithError(0.46004, 0.000996), "0.4600(10)");
  EXPECT_EQ(FormatWithError(181.26, 1.24), "181.3(12)");
  EXPECT_EQ(FormatWithError(1234.4, 56.2), "1234(56)");
  EXPECT_EQ(FormatWithError(12344, 562), "12340(560)");
  EXPECT_EQ(FormatWithError(1.23451e9, 6.7e6), "1.2345(67)e9");
  EXPECT_EQ(FormatWithError(1.234e-7, 4.5e-9), "1.234(45)e-7");
  EXPECT_EQ(FormatWithError(-2.5, 0.25), "-2.50(25)");
  EXPECT_EQ(FormatWithError(-1e-9, 0.25), "0.00(25)");
}

TEST(FormatWithErrorTest, LeavesOutAnErrorThatIsZeroOrUnknown) {
  EXPECT_EQ(FormatWithError(8e9, 0), "8000000000");
  EXPECT_EQ(FormatWithError(1.0 / 3, std::nan("")), "0.333333");
}

TEST(TableTest, ShowsPeopleTheUsualColumns) {
  EXPECT_EQ(Written(SampleTable(), {}),
            "        p                     L        wrap\n"
            "0.3116077                    10  0.4600(12)\n"
            "      0.5  18446744073709551615           1\n");
}

TEST(TableTest, GoesOnInAnotherPanelWhenChosenColumnsDoNotFit) {
  EXPECT_EQ(Written(SampleTable(), {.columns = "NAME, wrap", .width = 45}),
            "        p                     L  name\n"
            "0.3116077                    10  a,\"b\"\n"
            "      0.5  18446744073709551615  =1+1\\x1b\n\n" +
                Written(SampleTable(), {}));
}

TEST(TableTest, NamesTheColumnsWhenOneIsUnknown) {
  EXPECT_EQ(Written(SampleTable(), {.columns = "warp"}),
            "INVALID_ARGUMENT: --columns 'warp': must be 'all' or among p, L, wrap, name");
}

TEST(TableTest, CsvHasEveryColumnAndKeepsTextAsText) {
  EXPECT_EQ(TableToString(SampleTable(), TableFormat::kCsv),
            "p,L,wrap,wrap_err,name\n"
            "0.3116077,10,0.46004,0.00123,\"a,\"\"b\"\"\"\n"
            "0.5,18446744073709551615,1,,'=1+1\\x1b\n");
}

TEST(TableTest, JsonHasTheKeysOfTheCsv) {
  const std::string expected = R"([
{"p":0.3116077,"L":10,"wrap":0.46004,"wrap_err":0.00123,"name":"a,\"b\""},
{"p":0.5,"L":18446744073709551615,"wrap":1,"wrap_err":null,"name":"=1+1\\x1b"}
]
)";
  EXPECT_EQ(TableToString(SampleTable(), TableFormat::kJson), expected);
  Table empty = SampleTable();
  empty.rows.clear();
  EXPECT_EQ(TableToString(empty, TableFormat::kJson), "[]\n");
}

TEST(TableTest, CsvNumbersReadBackExactly) {
  std::mt19937_64 random(3);
  Table table;
  table.columns = {"x"};
  for (int i = 0; i < 2000; ++i) table.rows.push_back({std::ldexp(random(), i % 200 - 150)});
  const std::vector<std::string> lines =
      absl::StrSplit(TableToString(table, TableFormat::kCsv), '\n');
  for (size_t i = 0; i < table.rows.size(); ++i) {
    EXPECT_EQ(std::stod(lines[i + 1]), std::get<double>(table.rows[i][0]));
  }
}

}  // namespace
}  // namespace percolab
