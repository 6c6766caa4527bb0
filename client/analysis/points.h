// The points that fits take from wrap_x and smax, with their slopes in p where a job kept them.
#ifndef CLIENT_ANALYSIS_POINTS_H_
#define CLIENT_ANALYSIS_POINTS_H_

#include <cmath>
#include <optional>
#include <vector>

#include "client/analysis/jackknife.h"
#include "client/analysis/sample.h"

namespace percolab {

// The window of wrap_x that is fitted. Outside it, the scaling function needs more terms.
inline constexpr double kLeastWrapping = 0.02;
inline constexpr double kMostWrapping = 0.92;
// Slopes are taken at the threshold, where a net of several copies nearly always wraps.
inline constexpr double kMostWrappingWithSlopes = 0.995;

inline double FromLogOdds(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

double MeanWrapping(const Model& model, const SizeSample& size);

bool IsInWindow(const Model& model, const SizeSample& size);

// Whether wrap_x is in the window at the largest size: the p is then near the threshold.
bool IsInTransition(const Model& model, const PSample& sample);

// The log-odds of wrap_x inside the window, which make its S-shaped curve nearly a straight line
// in p, and their slopes. No series is empty.
std::vector<Series> WrappingSeries(const JobSample& job);

// ln smax at `target`, carried there from the sample's p along its slope if it has one.
std::optional<FitPoint> LogLargestAt(const Model& model, double p, const SizeSample& size,
                                     double target);

// d ln smax / d p, and the same of the log-odds of wrap_x. They require slopes.
double LogOddsSlope(const Model& model, const SizeSample& size);
double LogLargestSlope(const SizeSample& size);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_POINTS_H_
