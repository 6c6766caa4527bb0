// One item of the list after --p. Callers use ParseProbabilities in parse_grid.h.
#ifndef COMMON_TEXT_PARSE_PROBABILITY_H_
#define COMMON_TEXT_PARSE_PROBABILITY_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/physics/model.h"

namespace percolab {

// The values of a probability or a range. `item` has passed CleanTyped.
absl::StatusOr<std::vector<double>> ExpandProbabilities(const std::string& item, const Model& model,
                                                        const std::string& own_net);

}  // namespace percolab

#endif  // COMMON_TEXT_PARSE_PROBABILITY_H_
