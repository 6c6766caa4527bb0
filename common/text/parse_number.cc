#include "common/text/parse_number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/text/text.h"
#include "common/text/typed_text.h"

namespace percolab {
namespace {

bool IsDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

Uint128 SaturatingProduct(Uint128 a, Uint128 b) {
  return b != 0 && a > kHugeDecimal / b ? kHugeDecimal : a * b;
}

// Digits in groups of three, as in 10,000. Other groups could be a decimal comma or a list.
std::optional<Uint128> ReadGrouped(const std::string& text) {
  const std::vector<std::string> groups = absl::StrSplit(text, absl::ByAnyChar(", '"));
  if (groups[0].size() > 3 || groups[0].starts_with('0')) return std::nullopt;
  std::string digits;
  for (const std::string& group : groups) {
    if (!IsDigits(group) || (!digits.empty() && group.size() != 3)) return std::nullopt;
    digits += group;
  }
  return ReadScaled(digits, 0);
}

std::optional<Uint128> ReadHexadecimal(std::string_view digits) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, 16);
  if (digits.empty() || end != digits.end()) return std::nullopt;
  return error == std::errc() ? value : kHugeDecimal;
}

std::optional<Uint128> ReadPower(std::string_view base_text, std::string_view exponent_text) {
  const std::optional<Uint128> base = ReadScaled(base_text, 0);
  if (!base || !IsDigits(exponent_text)) return std::nullopt;
  const Uint128 exponent = std::min<Uint128>(ReadScaled(exponent_text, 0).value_or(128), 128);
  Uint128 power = 1;
  for (Uint128 i = 0; i < exponent; ++i) power = SaturatingProduct(power, *base);
  return power;
}

std::optional<Uint128> ReadWhole(const std::string& clean) {
  const std::string text = absl::StrReplaceAll(
      clean, {{"_", ""}, {"**", "^"}, {"*10^", "e"}, {"*10**", "e"}, {"x10^", "e"}});
  if (text.starts_with("0x")) return ReadHexadecimal(text.substr(2));
  if (const size_t prefix = std::string_view("kmg").find(text.empty() ? ' ' : text.back());
      prefix != text.npos) {
    return ReadScaled(CleanTyped(text.substr(0, text.size() - 1)),
                      3 * static_cast<int>(prefix + 1));
  }
  if (text.find_first_of(", '") != text.npos) return ReadGrouped(text);
  if (const size_t caret = text.find('^'); caret != text.npos) {
    return ReadPower(text.substr(0, caret), text.substr(caret + 1));
  }
  return ReadScaled(text, 0);
}

// 10.000 is ten thousand in much of the world and ten in the rest.
bool HasThousandsPoint(std::string_view text) {
  const size_t point = text.rfind('.');
  return point != text.npos && text.size() - point == 4 && IsDigits(text.substr(point + 1));
}

// Cuts the longest prefix made of `characters` off `text`, along with the blank after it.
std::string_view TakeSpan(std::string_view& text, std::string_view characters) {
  const std::string_view span = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(span.size());
  if (text.starts_with(' ')) text.remove_prefix(1);
  return span;
}

constexpr std::string_view kNumeral = "0123456789.";
constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";

std::optional<double> SecondsIn(std::string_view unit) {
  if (unit == "ms") return 1e-3;
  if (unit.size() > 2 && unit.ends_with('s')) unit.remove_suffix(1);
  if (unit == "s" || unit == "sec" || unit == "second") return 1;
  if (unit == "m" || unit == "min" || unit == "minute") return 60;
  if (unit == "h" || unit == "hr" || unit == "hour") return 3600;
  if (unit == "d" || unit == "day") return 86400;
  return std::nullopt;
}

std::optional<double> ReadWithUnits(std::string_view text) {
  double seconds = 0;
  do {
    const std::optional<double> amount = ReadReal(TakeSpan(text, kNumeral));
    const std::optional<double> unit = SecondsIn(TakeSpan(text, kLetters));
    if (!amount || !unit) return std::nullopt;
    seconds += *amount * *unit;
  } while (!text.empty());
  return seconds;
}

// Slurm's forms. After a number of days the fields start at hours; otherwise they end at seconds.
std::optional<double> ReadClock(const std::string& text) {
  const size_t dash = text.find('-');
  const bool has_days = dash != text.npos;
  std::vector<std::string> fields = absl::StrSplit(text.substr(has_days ? dash + 1 : 0), ':');
  if (fields.size() > 3) return std::nullopt;
  fields.insert(has_days ? fields.end() : fields.begin(), 3 - fields.size(), "0");
  fields.insert(fields.begin(), has_days ? text.substr(0, dash) : "0");
  double seconds = 0;
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::optional<double> field = ReadReal(fields[i]);
    if (!field || !IsDigits(fields[i])) return std::nullopt;
    seconds = seconds * (i == 1 ? 24 : 60) + *field;
  }
  return seconds;
}

}  // namespace

absl::StatusOr<uint64_t> ParseCount(std::string_view flag, std::string_view text, uint64_t least,
                                    uint64_t most) {
  std::string clean = CleanTyped(text);
  if (clean.starts_with('+')) clean.erase(0, 1);
  if (HasThousandsPoint(clean)) {
    return BadInput(flag, text, "the point could mark thousands or decimals; write digits alone");
  }
  const std::string range = absl::StrCat("from ", FormatCount(least), " to ", FormatCount(most));
  const std::optional<Uint128> value = ReadWhole(clean);
  if (!value) {
    return BadInput(
        flag, text,
        absl::StrCat("must be a whole number ", range,
                     most > 10'000'000 ? ", such as 1000, 10,000, 10k, 1e7 or 10^7" : ""));
  }
  if (*value < least || *value > most) return BadInput(flag, text, "must be " + range);
  return static_cast<uint64_t>(*value);
}

absl::StatusOr<uint64_t> ParseSeed(std::string_view text) {
  return ParseCount("--seed", text, 0, std::numeric_limits<uint64_t>::max());
}

absl::StatusOr<uint64_t> ParseBytes(std::string_view flag, std::string_view text) {
  const std::string clean = CleanTyped(text);
  std::string_view unit = clean;
  const std::optional<double> amount = ReadReal(TakeSpan(unit, kNumeral));
  const size_t prefix = unit.empty() ? unit.npos : std::string_view("kmgt").find(unit[0]);
  const bool scaled = prefix != unit.npos;
  if (scaled) unit.remove_prefix(unit.substr(1) == "ib" || unit.substr(1) == "i" ? 2 : 1);
  if (!amount || !(unit.empty() || unit == "b")) {
    return BadInput(flag, text, "must be an amount of memory, such as 512M, 4G or 1.5GiB");
  }
  const double bytes = std::ldexp(*amount, scaled ? 10 * static_cast<int>(prefix + 1) : 0);
  if (bytes < 0x1p20 || bytes > 0x1p50) {
    return BadInput(flag, text, "must be from 1M to 1024T; give the unit, as in 512M or 4G");
  }
  return static_cast<uint64_t>(bytes);
}

absl::StatusOr<absl::Duration> ParseDuration(std::string_view flag, std::string_view text) {
  const std::string clean = CleanTyped(text);
  if (clean == "unlimited") return absl::InfiniteDuration();
  std::optional<double> seconds = ReadReal(clean);
  if (!seconds) seconds = ReadWithUnits(clean);
  if (!seconds) seconds = ReadClock(clean);
  if (!seconds || *seconds > 3650 * 86400.0) {
    return BadInput(flag, text,
                    "must be a time of at most 3650 days, such as 30s, 5m, 1h30m, 2d or 12:00:00");
  }
  return absl::Seconds(*seconds);
}

}  // namespace percolab
