// Least squares for correlated points, whose covariance is itself a jackknife estimate.
#ifndef CLIENT_ANALYSIS_FIT_H_
#define CLIENT_ANALYSIS_FIT_H_

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "client/analysis/jackknife.h"

namespace percolab {

struct Parameter {
  double start = 0;
  // If positive, the fit takes the parameter to be start +- prior_width until the data say
  // otherwise. For small terms of a curve that few points could not pin down.
  double prior_width = 0;
};

// The y that the parameters predict at a point's p and x.
using Curve = std::function<double(std::span<const double> parameters, const FitPoint& point)>;

struct Fit {
  std::vector<double> values;
  std::vector<double> errors;
  std::vector<std::vector<double>> covariance;
  // As FitPoint::shifts, of parameter 0 and for each source.
  std::map<int, std::vector<double>> shifts;
  double chi2_dof = 0;  // 1 on average if the curve is right.
  double quality = 0;   // The chance of a worse fit if the curve is right.
  double x_min = 0;
  double x_max = 0;
};

// Fits one curve to several series. It weighs them as if they were independent, but the errors
// allow for those that have one source. Neighbours in a long series are averaged in groups, to
// keep the covariance matrix small against the number of blocks. Errors and goodness of fit allow
// for the noise in that matrix. Nothing if no degree of freedom is left, or if the data do not
// determine the parameters.
std::optional<Fit> FitCurve(std::span<const Series> data, const Curve& curve,
                            std::span<const Parameter> parameters);

// Between parameter 0 of two fits to the same sample.
double CovarianceOf(const Fit& one, const Fit& other);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_FIT_H_
