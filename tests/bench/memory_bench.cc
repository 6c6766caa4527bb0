// Holds ReplicaBytes to its promise against real runs: never less than the peak, and for large
// lattices at most twice it. Also shows how good a first guess ReplicaSeconds is.
#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "common/physics/cost.h"
#include "common/text/parse_word.h"
#include "tests/bench/engine_trial.h"

namespace percolab {
namespace {

// Below this, the estimate's fixed allowance may be most of it.
constexpr uint64_t kLargeBytes = uint64_t{150} << 20;

bool EstimateHolds(const Model& model, double p, uint32_t size) {
  const std::vector<uint32_t> sizes = {size / 2, size};
  const EngineTrial trial =
      TryEngine(SupportedCodePaths().back(), {model, Rng::kPhilox, p, 1}, sizes, 0);
  const uint64_t estimate = ReplicaBytes(model, p, size);
  const bool holds = estimate >= trial.peak_bytes &&
                     (trial.peak_bytes < kLargeBytes || estimate <= 2 * trial.peak_bytes);
  const double seconds = trial.ns_per_site * 1e-9 * model.Sites(size);
  absl::PrintF("%-5s %3d %6.4f %6d %9.1f %14.2f %14.2f%s\n", KindName(model.kind()), model.dim(), p,
               size, trial.peak_bytes / 1048576.0, 1.0 * estimate / trial.peak_bytes,
               ReplicaSeconds(model, p, sizes) / seconds, holds ? "" : "  BROKEN");
  return holds;
}

}  // namespace
}  // namespace percolab

int main() {
  using percolab::Kind;
  setlinebuf(stdout);
  std::puts("model dim      p      L  peak MiB estimate/peak  guess/seconds");
  bool all_hold = true;
  for (const auto& [dim, size] : {std::pair{2, 20000u},
                                  {3, 200u},
                                  {3, 600u},
                                  {3, 1500u},
                                  {4, 30u},
                                  {4, 130u},
                                  {5, 36u},
                                  {6, 17u},
                                  {7, 6u},
                                  {7, 11u}}) {
    for (const Kind kind : {Kind::kSite, Kind::kBond}) {
      const percolab::Model model(kind, dim);
      const double threshold = model.Threshold()->value;
      for (const double p : {0.0, threshold / 2, threshold, threshold * 1.25, threshold * 1.65,
                             std::min(0.9, threshold * 2.5), 1.0}) {
        all_hold &= percolab::EstimateHolds(model, p, size);
      }
    }
  }
  return all_hold ? 0 : 1;
}
