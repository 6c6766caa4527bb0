// Published values: to show beside an estimate, and to help in fitting a *different* quantity.
#ifndef CLIENT_ANALYSIS_LITERATURE_H_
#define CLIENT_ANALYSIS_LITERATURE_H_

#include "common/physics/model.h"

namespace percolab {

// From here on, exponents are those of mean-field theory, and L no longer scales like a length.
inline constexpr int kUpperCriticalDim = 6;

struct Literature {
  Published fractal_dimension;  // smax ~ L^D on a torus
  Published tau;
  Published inv_nu;  // The critical window on a torus narrows as L^(-inv_nu).
  // The leading corrections to scaling fall as L^-size_correction in smax, L^-wrap_correction in
  // wrapping probabilities, and s^-cluster_correction in cluster numbers.
  double size_correction = 0;
  double wrap_correction = 0;
  double cluster_correction = 0;
  // When a change of p raises ln smax by x, ln n_s falls by x cluster_response (s / smax)^sigma.
  double cluster_response = 0;
};

// They depend on the dimension alone. Model::Threshold() has p_c.
Literature LiteratureFor(const Model& model);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_LITERATURE_H_
