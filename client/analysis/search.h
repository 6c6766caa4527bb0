// Finds a model's threshold from nothing but the model: docs/threshold.md tells how. Pure: the
// rounds that it asks for depend on the seed, the precision and the earlier rounds' results alone.
#ifndef CLIENT_ANALYSIS_SEARCH_H_
#define CLIENT_ANALYSIS_SEARCH_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "client/analysis/design.h"
#include "client/analysis/ladder.h"
#include "client/analysis/rounds.h"
#include "client/analysis/threshold.h"

namespace percolab {

class ThresholdSearch {
 public:
  // The first round has `seed` itself. While `run` computes a round, it may call the accessors.
  ThresholdSearch(const Model& model, double precision, uint64_t seed, RoundRunner run);

  // OK once the error of p_c is at most the precision. OutOfRange if no lattice that the engine
  // grows gets there.
  absl::Status Run();

  // The data that count: those of all rounds with slopes.
  const JobSample& sample() const { return sample_; }

  // The latest fit. Nothing until the search has found its bearings.
  const std::optional<ThresholdFit>& found() const { return found_; }

  // Once there is a fit: all the work that it foresees, from the start of the present round on.
  // Empty if it sees no way to the precision.
  const std::vector<Batch>& outlook() const { return outlook_; }

 private:
  absl::StatusOr<JobSample> RunRound(Round round);
  absl::Status Measure(const Batch& batch);
  absl::Status FindBearings();
  absl::Status Refine();
  absl::Status CheckBelowOne(const ThresholdFit& found) const;

  const Model model_;
  const Ladder ladder_;
  const double precision_;
  const uint64_t seed_;
  const RoundRunner run_;

  size_t rounds_ = 0;
  double p_ = 0;  // Of the next round with slopes.
  JobSample sample_;
  double cost_ = 0;            // Of the rounds that count.
  uint32_t largest_size_ = 0;  // Likewise.
  std::optional<ThresholdFit> found_;
  std::vector<Batch> outlook_;
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_SEARCH_H_
