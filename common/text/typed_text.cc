#include "common/text/typed_text.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "common/text/text.h"

namespace percolab {

std::string PlainDashes(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\u2010", "-"},
                                    {"\u2011", "-"},
                                    {"\u2012", "-"},
                                    {"\u2013", "-"},
                                    {"\u2014", "-"},
                                    {"\u2212", "-"}});
}

std::string CleanTyped(std::string_view text) {
  std::string clean = absl::StrReplaceAll(std::string(text), {{"\u00a0", " "},
                                                              {"\u2009", " "},
                                                              {"\u202f", " "},
                                                              {"\ufeff", ""},
                                                              {"\u00d7", "x"},
                                                              {"\t", " "},
                                                              {"\r", " "},
                                                              {"\n", " "}});
  absl::AsciiStrToLower(&clean);
  absl::RemoveExtraAsciiWhitespace(&clean);
  return PlainDashes(clean);
}

absl::Status BadInput(std::string_view flag, std::string_view text, std::string_view problem) {
  return absl::InvalidArgumentError(std::string(flag) + " " + Quoted(text) + ": " +
                                    std::string(problem));
}

absl::Status TooMany(std::string_view flag, std::string_view text, size_t limit) {
  return BadInput(flag, text, "gives too many values; the limit is " + FormatCount(limit));
}

std::optional<double> ReadReal(std::string_view text) {
  // from_chars would also take a sign, "inf" and "nan".
  if (text.empty() || !(absl::ascii_isdigit(text[0]) || text[0] == '.')) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

std::optional<Uint128> ReadScaled(std::string_view text, int places) {
  if (!ReadReal(text)) return std::nullopt;
  int64_t exponent = places;
  if (const size_t e = text.find('e'); e != text.npos) {
    int typed = 0;
    const char* first = text.begin() + e + (text[e + 1] == '+' ? 2 : 1);
    if (std::from_chars(first, text.end(), typed).ec != std::errc()) return std::nullopt;
    exponent += typed;
    text = text.substr(0, e);
  }
  std::string digits(text);
  if (const size_t point = digits.find('.'); point != digits.npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int64_t>(digits.size() - point);
  }
  for (; digits.ends_with('0'); ++exponent) digits.pop_back();
  if (digits.empty()) return 0;
  if (exponent < 0) return std::nullopt;
  digits.append(std::min<int64_t>(exponent, 40), '0');
  Uint128 value = 0;
  for (char digit : digits) value = std::min(value * 10 + (digit - '0'), kHugeDecimal);
  return value;
}

}  // namespace percolab
