// What the wrapping curves say of the threshold without any fit.
#ifndef CLIENT_ANALYSIS_BRACKET_H_
#define CLIENT_ANALYSIS_BRACKET_H_

#include <cstdint>
#include <optional>

#include "client/analysis/sample.h"

namespace percolab {

enum class Phase { kBelow, kCritical, kAbove, kUnknown };

// Below the threshold wrap_x falls with L, to 0, and above it rises, to 1. This compares the
// largest size with one of about half that. Never kCritical: a level wrap_x is kUnknown.
Phase TrendOf(const Model& model, const PSample& sample);

struct Bracket {
  double below = 0;  // The largest p that trends down.
  double above = 0;  // The smallest that trends up.
  uint32_t smaller_size = 0;
  uint32_t larger_size = 0;
};

// Nothing unless there are both, in that order, and at two sizes.
std::optional<Bracket> FindBracket(const JobSample& job);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_BRACKET_H_
