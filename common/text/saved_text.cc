#include "common/text/saved_text.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "common/text/typed_text.h"

namespace percolab {
namespace {

void AppendUtf8(uint32_t code, std::string& text) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(code >> 6 * tail | (tail == 0 ? 0 : 0xff80 >> tail));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

// For text that is mostly ASCII, the places of the zero bytes tell the width and the byte order.
std::string FromWideText(std::string_view bytes) {
  std::array<size_t, 4> zeros = {};
  for (size_t i = 0; i < bytes.size(); ++i) zeros[i % 4] += bytes[i] == '\0';
  const size_t width = std::min(zeros[1], zeros[2]) > bytes.size() / 8 ? 4 : 2;
  const bool high_first = zeros[0] > zeros[3];
  std::string text;
  for (size_t at = 0; at + width <= bytes.size(); at += width) {
    uint32_t code = 0;
    for (size_t i = 0; i < width; ++i)
      code = code << 8 | static_cast<uint8_t>(bytes[at + (high_first ? i : width - 1 - i)]);
    AppendUtf8(code, text);
  }
  return text;
}

bool IsUtf8(std::string_view bytes) {
  int tail = 0;
  for (const char byte : bytes) {
    const int ones = std::countl_one(static_cast<uint8_t>(byte));
    if ((ones == 1) != (tail > 0)) return false;
    tail = ones > 1 ? ones - 1 : tail - ones;
  }
  return tail == 0;
}

// Where Windows' code page differs from Latin-1, only dashes and quotes matter.
std::string FromCodePage(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) {
    const auto code = static_cast<uint8_t>(byte);
    AppendUtf8(code == 0x96 || code == 0x97   ? '-'
               : code == 0x93 || code == 0x94 ? '"'
                                              : code,
               text);
  }
  return text;
}

bool IsBetweenDigits(std::string_view line, size_t at) {
  return at > 0 && at + 1 < line.size() && absl::ascii_isdigit(line[at - 1]) &&
         absl::ascii_isdigit(line[at + 1]);
}

// A spreadsheet's errors begin with # too, and must not hide their row.
size_t CommentStart(std::string_view line) {
  const size_t hash = line.find('#');
  for (const char* error : {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (hash != line.npos && line.substr(hash).starts_with(error)) return line.npos;
  }
  return hash;
}

// As where semicolons or tabs separate, and every comma lies within a number.
bool MayHaveDecimalCommas(std::string_view line) {
  for (size_t at = line.find(','); at != line.npos; at = line.find(',', at + 1)) {
    if (!IsBetweenDigits(line, at)) return false;
  }
  return line.find_first_of(";\t") != line.npos;
}

std::vector<std::string_view> SplitAt(std::string_view separators, std::string_view line,
                                      size_t most) {
  // Brackets may hold a vector. Around a lone number they could mean a minus, and stay.
  const size_t open = line.find('(');
  const size_t after = line.find_first_not_of("0123456789.", open + 1);
  const bool keeps_brackets = open != line.npos && after != line.npos && line[after] == ')';
  const auto separates = [&](size_t at) {
    return absl::ascii_isspace(line[at]) || separators.find(line[at]) != line.npos ||
           (!keeps_brackets && (line[at] == '(' || line[at] == ')'));
  };
  std::vector<std::string_view> fields;
  for (size_t at = 0, end = 0; at < line.size() && fields.size() < most; at = end) {
    std::string_view field;
    if (line[at] == '"') {
      end = std::min(line.find('"', at + 1), line.size()) + 1;
      field = line.substr(at + 1, end - at - 2);
      while (field.starts_with(' ')) field.remove_prefix(1);
      while (field.ends_with(' ')) field.remove_suffix(1);
    } else {
      while (end < line.size() && !separates(end)) ++end;
      field = line.substr(at, end - at);
      ++end;
    }
    if (!field.empty()) fields.push_back(field);
  }
  return fields;
}

}  // namespace

std::string PlainText(std::string_view bytes) {
  const bool is_wide = std::ranges::count(bytes, '\0') > std::ssize(bytes) / 4;
  std::string text = is_wide         ? FromWideText(bytes)
                     : IsUtf8(bytes) ? std::string(bytes)
                                     : FromCodePage(bytes);
  // Zero bytes at the end are padding. Elsewhere they stand for lost text, so they stay.
  text.erase(text.find_last_not_of('\0') + 1);
  for (char plain = '!'; plain <= '9'; ++plain) {  // Full-width digits and signs.
    std::string wide;
    AppendUtf8(0xfee0 + plain, wide);
    absl::StrReplaceAll({{wide, std::string(1, plain)}}, &text);
  }
  return absl::StrReplaceAll(
      text,
      {{"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\u2028", "\n"}, {"\u0085", "\n"},
       {"\ufeff", ""},   {"\u200b", ""},  {"\x1a", ""},    {"\u00a0", " "},  {"\u2009", " "},
       {"\u202f", " "},  {"\u3000", " "}, {"\u2212", "-"}, {"\u2010", "-"},  {"\u2011", "-"},
       {"\u2012", "-"},  {"\u2013", "-"}, {"\u2014", "-"}, {"\u201c", "\""}, {"\u201d", "\""}});
}

std::vector<std::string_view> SplitFields(std::string_view line, size_t least, size_t most) {
  line = line.substr(0, CommentStart(line));
  std::vector<std::string_view> fields;
  if (MayHaveDecimalCommas(line)) fields = SplitAt(";|[]`", line, most);
  if (fields.size() < least) fields = SplitAt(",;|[]`", line, most);
  // A spreadsheet puts a whole line in quotes if it holds it in one cell.
  const bool is_one_cell =
      fields.size() == 1 && line.find('"') != line.npos && fields[0].find('"') == line.npos;
  return is_one_cell ? SplitFields(fields[0], least, most) : fields;
}

bool IsMissingValue(std::string_view field) {
  const std::string word = absl::AsciiStrToLower(std::string(field));
  return word.starts_with('#') || word == "nan" || word == "n/a" || word == "null" ||
         word == "inf" || word == "infinity";
}

std::optional<double> ReadNumberField(std::string_view field) {
  const bool is_negative = field.starts_with('-');
  std::string digits(field.substr(is_negative || field.starts_with('+')));
  std::ranges::replace(digits, ',', '.');
  const std::optional<double> size = ReadReal(digits);
  return size && is_negative && *size > 0 ? -*size : size;
}

}  // namespace percolab
