// What the parse_* files share: cleaning up typed text, exact decimals, and the form of an error.
#ifndef COMMON_TEXT_TYPED_TEXT_H_
#define COMMON_TEXT_TYPED_TEXT_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "common/physics/wide_integers.h"

namespace percolab {

// With "-" for each typographic hyphen, dash and minus.
std::string PlainDashes(const std::string& text);

// Lower case and trimmed, with plain dashes, and with each run of white space (also the no-break
// spaces that come with pasted text) as one blank.
std::string CleanTyped(std::string_view text);

// An InvalidArgument status that reads "FLAG 'TEXT': PROBLEM".
absl::Status BadInput(std::string_view flag, std::string_view text, std::string_view problem);

// What the lists of --p and --L both complain of.
absl::Status TooMany(std::string_view flag, std::string_view text, size_t limit);
inline constexpr char kRangeOrder[] = "a range is FIRST:LAST:STEP, with the smaller end first";

// An unsigned number such as 12, .5 or 2.5e-3, in lower case, rounded to the nearest double.
std::optional<double> ReadReal(std::string_view text);

// The same forms, times 10^places and without rounding: empty unless that is a whole number.
// Saturates at kHugeDecimal.
std::optional<Uint128> ReadScaled(std::string_view text, int places);

// Beyond every limit, and small enough to multiply by ten.
inline constexpr Uint128 kHugeDecimal = Uint128{1} << 120;

}  // namespace percolab

#endif  // COMMON_TEXT_TYPED_TEXT_H_
