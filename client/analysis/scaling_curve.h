// The log-odds y of wrap_x near the threshold, as a function of p and L:
//   y = level + corrections(L) + f(u),  u ~ (p - p_c) L^(1/nu) (1 + corrections(L)).
// docs/analysis.md gives the reasons for its terms and their priors.
#ifndef CLIENT_ANALYSIS_SCALING_CURVE_H_
#define CLIENT_ANALYSIS_SCALING_CURVE_H_

#include <array>
#include <span>
#include <vector>

#include "client/analysis/fit.h"

namespace percolab {

struct ScalingCurve {
  // Each set of corrections has so many powers of L.
  static constexpr int kPowers = 4;

  // Where the parameters are. Those before kInvNu are all that y depends on at the threshold.
  enum Place {
    kShift,  // p_c, as its distance from `centre` in units of `width`
    kLevel,
    kLevelCorrections,
    kInvNu = kLevelCorrections + kPowers,
    kSlope,
    kSlopeCorrections,
    kShapeCorrection = kSlopeCorrections + kPowers,
    kBend,
    kShape = kBend + 2,
    kCount = kShape + 4
  };

  // Where a fit starts, and the priors, for corrections that amount to about so much at L =
  // `smallest`: in y, and as a share of the slope.
  std::vector<Parameter> Parameters(double level_drift, double slope_drift) const;

  // The drifts to expect of a lattice whose data do not show larger ones.
  double UsualDrift() const;

  // The corrections' powers of L, each 1 at L = `smallest`.
  std::array<double, kPowers> Powers(double lattice_size) const;

  double Level(std::span<const double> parameters, double p, double lattice_size) const;
  double Slope(std::span<const double> parameters, double p, double lattice_size) const;

  // Units in which all parameters are of order 1.
  double centre = 0;    // A p near the threshold.
  double width = 0;     // The change of p that raises y by about 1 at L = `size`.
  double size = 0;      // A middling L.
  double smallest = 0;  // The smallest L of the fit.

  double correction = 0;  // The main correction falls as L^-correction.
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_SCALING_CURVE_H_
