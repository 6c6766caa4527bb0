#include "client/analysis/literature.h"

#include <array>

namespace percolab {
namespace {

struct LiteratureRow {
  Published fractal_dimension;
  Published tau;
  Published inv_nu;
  double size_correction;
  double wrap_correction;
  double cluster_correction;
  double cluster_response;
};

// 2D is exact. 3D: Wang, Zhou, Zhang, Garoni and Deng, arXiv:1302.0421. The correction
// exponents from 5D on are only rough. The responses are our own measurements up to 4D.
constexpr std::array<LiteratureRow, kMaxDim - kMinDim + 1> kLiterature = {{
    {{91.0 / 48}, {187.0 / 91}, {0.75}, 1.5, 2, 72.0 / 91, 10},
    {{2.52295, 15e-5}, {2.1891, 1e-4}, {1.1410, 15e-4}, 1.6, 2, 0.64, 2.7},
    {{3.0446, 7e-4}, {2.3135, 5e-4}, {1.461, 5e-3}, 1.2, 1.2, 0.40, 1.3},
    {{3.5260, 14e-4}, {2.419, 1e-3}, {1.743, 1e-2}, 0.7, 0.7, 0.25, 1},
    {{4}, {2.5}, {2}, 0.5, 0.5, 0.25, 1},
    {{14.0 / 3}, {2.5}, {7.0 / 3}, 0.5, 0.5, 0.25, 1},
}};

}  // namespace

Literature LiteratureFor(const Model& model) {
  const LiteratureRow& row = kLiterature.at(model.dim() - kMinDim);
  return {.fractal_dimension = row.fractal_dimension,
          .tau = row.tau,
          .inv_nu = row.inv_nu,
          .size_correction = row.size_correction,
          .wrap_correction = row.wrap_correction,
          .cluster_correction = row.cluster_correction,
          .cluster_response = row.cluster_response};
}

}  // namespace percolab
