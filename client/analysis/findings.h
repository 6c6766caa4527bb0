// What an analysis finds: estimates with their doubts, and notes with their remedies.
#ifndef CLIENT_ANALYSIS_FINDINGS_H_
#define CLIENT_ANALYSIS_FINDINGS_H_

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/analysis/bracket.h"
#include "common/physics/model.h"

namespace percolab {

enum class Quantity { kFractalDimension, kTau, kThreshold, kInvNu, kLogSlope };

// "D", "tau", "p_c", "inv_nu" or "smax_log_slope".
std::string_view QuantityName(Quantity quantity);

// The same, with " at p = 0.25" if there is a p.
std::string QuantityAt(Quantity quantity, std::optional<double> p);

// Why a number may be further from the truth than its error says. Fixed words and numbers only.
struct Doubt {
  std::string brief;  // Two or three words.
  std::string reason;
};

struct Estimate {
  // Of all doubts. Empty if there is none.
  std::string BriefDoubt() const;
  std::string FullDoubt() const;

  Quantity quantity = Quantity::kFractalDimension;
  std::optional<double> p;  // None for p_c and 1/nu, which come from all p.
  double value = 0;
  double error = 0;
  std::optional<double> chi2_dof;  // None for a bracket, which is no fit.
  double fit_min = 0;              // s for tau, else L
  double fit_max = 0;
  std::optional<Published> literature;
  std::vector<Doubt> doubts = {};  // The gravest first.
};

// What would help. Whoever knows the jobs and their server turns it into a command.
enum class Remedy {
  kNone,
  kMoreRuns,        // Of the same job: it has too few blocks for an error bar.
  kCriticalJob,     // A larger job at the threshold.
  kJobBelow,        // A larger job well below it.
  kSearch,          // `percolab threshold`
  kDeclareCritical  // --critical
};

struct Remark {
  std::string text;  // Whole sentences.
  Remedy remedy = Remedy::kNone;
  double p = 0;  // For the remedies that need one.
};

// wrap_x at the fitted threshold, from all p together.
struct LevelAtThreshold {
  uint32_t size = 0;
  double runs = 0;
  double wrapping = 0;
  double error = 0;  // Without that of the threshold.
  double fitted = 0;
};

struct Analysis {
  // Null if there is none.
  const Estimate* Find(Quantity quantity, std::optional<double> p = std::nullopt) const;

  Phase PhaseAt(double p) const;

  std::vector<Estimate> estimates;  // By quantity, then p.
  // Why a quantity that the job seems meant for is missing, and warnings.
  std::vector<Remark> notes;
  std::map<double, Phase> phases;  // Of the job's p. kCritical where D and tau are taken.
  // The p of the critical data, or else the nearest to the threshold, as far as anything tells.
  double central_p = 0;
  std::vector<LevelAtThreshold> levels;  // By size, if p_c came from slopes.
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_FINDINGS_H_
