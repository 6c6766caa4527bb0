#include "proto/access/access.h"

#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "tests/harness/process.h"

namespace percolab {
namespace {

using testing::HasSubstr;
using testing::Not;

// As the first release wrote it. Its key was thrown away.
constexpr char kStoredAccess[] = "tests/data/access_format_1.json";

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

std::string WrappedAt(size_t width, std::string text) {
  for (size_t at = width; at < text.size(); at += width + 2)
    text.insert(at, 1, '\n').insert(at, 1, '\r');
  return text;
}

TEST(AccessTest, ReadsTheFirstFormatAndWritesItBack) {
  const absl::StatusOr<Access> access = ReadAccessFile(kStoredAccess);
  ASSERT_TRUE(access.ok()) << access.status();
  EXPECT_EQ(access->role, Role::kWorker);
  EXPECT_EQ(access->address, "lab1.example.org:31160");
  EXPECT_EQ(access->token, "not-a-real-token");
  EXPECT_EQ(FormatAccess(*access), ReadFile(kStoredAccess));
}

TEST(AccessTest, SurvivesWindowsAndMail) {
  const std::string clean = ReadFile(kStoredAccess);
  const std::string crlf = absl::StrReplaceAll(clean, {{"\n", "\r\n"}});
  for (const std::string& text :
       {crlf, "\xef\xbb\xbf" + crlf, "\xff\xfe" + Utf16(crlf, false),
        "\xfe\xff" + Utf16(crlf, true), Utf16(clean, false), Utf16(clean, true),
        WrappedAt(72, clean), clean + "\x1a",
        "Here is the file:\n\n" + clean + "\n-- \nSent from the lab\n",
        absl::StrReplaceAll(clean,
                            {{"  ", "\u00a0\u00a0"}, {": \"", ": \u201c"}, {"\",", "\u201d,"}}),
        absl::StrReplaceAll(clean, {{" CERT", "\nCERT"}})}) {
    EXPECT_EQ(ParseAccess(text), ParseAccess(clean)) << text;
  }
}

TEST(AccessTest, NamesWhatIsWrongWithoutQuotingTheToken) {
  const std::string clean = ReadFile(kStoredAccess);
  const auto changed = [&](const char* from, const char* to) {
    return absl::StrReplaceAll(clean, {{from, to}});
  };
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "not a whole JSON object"},
           {clean.substr(0, clean.size() - 4), "not a whole JSON object"},
           {changed("\"token\"", "\"tokn\""), "no \"token\""},
           {changed("a-real", "a\\nreal"), "token is damaged"},
           {changed("MII", "MIJ"), "certificate is damaged"},
           {changed("31160", "99999"), "address"},
           {changed("worker", "admin"), "role"},
           {changed("\"format\": 1", "\"format\": 2"), "newer percolab"}}) {
    const absl::Status status = ParseAccess(text).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << cause;
    EXPECT_THAT(status.ToString(), HasSubstr(cause));
    EXPECT_THAT(status.ToString(), Not(HasSubstr("real")));
  }
}

TEST(AccessTest, RefusesFilesThatAreNone) {
  EXPECT_THAT(ReadAccessFile("/dev/zero").status().ToString(), HasSubstr("too large"));
  EXPECT_THAT(ReadAccessFile("tests").status().ToString(), HasSubstr("is a folder"));
  EXPECT_THAT(ReadAccessFile("no-such.json").status().ToString(), HasSubstr("no-such.json"));
}

TEST(AddressTest, TakesHostsWithAndWithoutAPort) {
  EXPECT_EQ(ParseAddress("--server", " lab1:80 ")->ToString(), "lab1:80");
  EXPECT_EQ(ParseAddress("--server", "lab1")->ToString(), "lab1:31160");
  EXPECT_EQ(ParseAddress("--server", "[::1]:0")->ToString(), "[::1]:0");
  EXPECT_EQ(ParseAddress("--server", "[::1]", 7)->ToString(), "[::1]:7");
  for (const char* bad :
       {"", ":80", "80", "lab1:", "lab1:65536", "::1", "http://lab1:80", "unix:/a", "a b:1"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ParseAddress("--server", bad).status())) << bad;
  }
}

}  // namespace
}  // namespace percolab
