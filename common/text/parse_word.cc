#include "common/text/parse_word.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "common/text/parse_number.h"
#include "common/text/typed_text.h"

namespace percolab {

absl::StatusOr<size_t> ParseWord(std::string_view flag, std::string_view text,
                                 const std::vector<std::string_view>& words) {
  const std::string clean = CleanTyped(text);
  std::string problem = "must be ";
  for (size_t i = 0; i < words.size(); ++i) {
    if (clean == words[i]) return i;
    if (i > 0) problem += i + 1 < words.size() ? ", " : " or ";
    problem += words[i];
  }
  return BadInput(flag, text, problem);
}

absl::StatusOr<int> ParseDimension(std::string_view text) {
  std::string number = CleanTyped(text);
  if (number.ends_with('d')) number.resize(number.size() - (number.ends_with("-d") ? 2 : 1));
  const absl::StatusOr<uint64_t> dim = ParseCount("--dim", number, kMinDim, kMaxDim);
  if (dim.ok()) return static_cast<int>(*dim);
  return BadInput("--dim", text, absl::StrCat("must be from ", kMinDim, " to ", kMaxDim));
}

absl::StatusOr<Kind> ParseKind(std::string_view text) {
  const auto index = ParseWord("--model", text, {KindName(Kind::kSite), KindName(Kind::kBond)});
  if (!index.ok()) return index.status();
  return *index == 0 ? Kind::kSite : Kind::kBond;
}

absl::StatusOr<Rng> ParseRng(std::string_view text) {
  const auto index = ParseWord("--rng", text, {RngName(Rng::kPhilox), RngName(Rng::kZiff)});
  if (!index.ok()) return index.status();
  return *index == 0 ? Rng::kPhilox : Rng::kZiff;
}

absl::StatusOr<UntilTarget> ParseUntil(std::string_view text) {
  const std::string clean = CleanTyped(text);
  const size_t equals = clean.find('=');
  if (equals == 0 || equals == clean.npos) {
    return BadInput("--until", text, "must be a column and a relative error, such as smax=0.5%");
  }
  const bool per_cent = clean.ends_with('%');
  const std::string number =
      CleanTyped(clean.substr(equals + 1, clean.size() - equals - 1 - per_cent));
  if (number.find(',') != number.npos) {
    return BadInput("--until", text, "looks like a decimal comma; write a point, as in smax=0.5%");
  }
  // Shifting the exponent makes 0.7% the very same double as 0.007.
  std::optional<double> error = ReadReal(number);
  if (error && per_cent) error = ReadReal(number + "e-2").value_or(*error / 100);
  if (!error || *error <= 0 || *error >= 1) {
    return BadInput("--until", text,
                    "the relative error must be above 0% and below 100%, such as 0.5% or 0.005");
  }
  return UntilTarget{CleanTyped(clean.substr(0, equals)), *error};
}

}  // namespace percolab
