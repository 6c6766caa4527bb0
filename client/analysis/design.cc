#include "client/analysis/design.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "client/analysis/ladder.h"
#include "client/analysis/literature.h"

namespace percolab {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// At the threshold the curve is linear in these first parameters, and free of the others.
constexpr int kUnknowns = ScalingCurve::kInvNu;

// A batch that costs a smaller share of its design is not worth a job.
constexpr double kLeastShare = 0.02;

// Of wrap_x at two sizes of one replica: a rough rule, from hypercubic lattices in 2D to 5D.
double Correlation(int dim, double smaller, double larger) {
  return smaller == larger ? 1 : 1.3 / dim * std::pow(smaller / larger, 0.65 * dim);
}

MatrixXd Inverse(const MatrixXd& symmetric) {
  return symmetric.llt().solve(MatrixXd::Identity(symmetric.rows(), symmetric.cols()));
}

struct Candidate {
  Batch batch;
  double cost_of_a_run;
  MatrixXd information_of_a_run;
};

class Designer {
 public:
  Designer(const Model& model, const ThresholdFit& found, double target)
      : model_(model), found_(found), target_(std::pow(target / found.curve.width, 2)) {
    MatrixXd covariance(kUnknowns, kUnknowns);
    for (int i = 0; i < kUnknowns; ++i) {
      for (int j = 0; j < kUnknowns; ++j) covariance(i, j) = found.fit.covariance[i][j];
    }
    known_ = Inverse(covariance);
  }

  // A batch for each octave from `top` down, where it pays.
  std::optional<std::vector<Batch>> From(const Ladder& ladder, uint32_t top) const {
    std::vector<Candidate> candidates;
    const auto smallest = static_cast<uint32_t>(found_.fit.x_min);
    for (uint32_t most = top; 2 * most >= 3 * smallest; most /= 2) {
      candidates.push_back(CandidateOf(ladder.Between(std::max(most / 2, smallest), most)));
    }
    if (candidates.empty() || !Share(candidates)) return std::nullopt;
    const double total = TotalCost(candidates);
    std::vector<Candidate> worthwhile = candidates;
    std::erase_if(worthwhile, [&](const Candidate& candidate) {
      return candidate.batch.runs * candidate.cost_of_a_run < kLeastShare * total;
    });
    if (Share(worthwhile) && TotalCost(worthwhile) < 1.2 * total) candidates = worthwhile;
    std::vector<Batch> batches;
    for (const Candidate& candidate : candidates) {
      batches.insert(batches.begin(),
                     {candidate.batch.sizes, std::max(candidate.batch.runs, kLeastRuns)});
    }
    return batches;
  }

 private:
  Candidate CandidateOf(const std::vector<uint32_t>& sizes) const {
    const auto count = std::ssize(sizes);
    MatrixXd gradients(count, kUnknowns);
    MatrixXd covariance(count, count);
    for (int i = 0; i < count; ++i) {
      gradients(i, ScalingCurve::kShift) = -SlopeAt(sizes[i]) * found_.curve.width;
      gradients(i, ScalingCurve::kLevel) = 1;
      std::ranges::copy(found_.curve.Powers(sizes[i]),
                        gradients.row(i).begin() + ScalingCurve::kLevelCorrections);
      for (int j = 0; j <= i; ++j) {
        covariance(i, j) = covariance(j, i) =
            found_.variance_of_a_run * Correlation(model_.dim(), sizes[j], sizes[i]);
      }
    }
    const MatrixXd weighted = Inverse(covariance).lazyProduct(gradients);
    const double cost = CostOf(model_, {sizes, 1});
    return {{sizes, 0}, cost, gradients.transpose().lazyProduct(weighted)};
  }

  // Beyond the data, the published 1/nu is a safer guide than a first rough fit's.
  double SlopeAt(double size) const {
    const double measured = std::min(size, found_.fit.x_max);
    return found_.SlopeAt(measured) * std::pow(size / measured, LiteratureFor(model_).inv_nu.value);
  }

  static double TotalCost(const std::vector<Candidate>& candidates) {
    double total = 0;
    for (const Candidate& each : candidates) total += each.batch.runs * each.cost_of_a_run;
    return total;
  }

  // The first column of the unknowns' covariance after these batches, with `scale` times the runs.
  VectorXd Outcome(const std::vector<Candidate>& candidates, double scale = 1) const {
    MatrixXd information = known_;
    for (const Candidate& candidate : candidates) {
      information += scale * candidate.batch.runs * candidate.information_of_a_run;
    }
    return information.llt().solve(VectorXd::Unit(kUnknowns, ScalingCurve::kShift));
  }

  // Scales all runs so that the target is just met. False if it cannot be.
  bool ScaleToTarget(std::vector<Candidate>& candidates) const {
    const auto meets = [&](double scale) {
      const double variance = Outcome(candidates, scale)[ScalingCurve::kShift];
      return variance > 0 && variance <= target_;
    };
    double high = 1;
    while (!meets(high)) {
      if ((high *= 4) > 1e18) return false;
    }
    double low = high / 4;
    for (int step = 0; step < 8; ++step) {
      const double middle = std::sqrt(low * high);
      (meets(middle) ? high : low) = middle;
    }
    for (Candidate& candidate : candidates) candidate.batch.runs *= high;
    return true;
  }

  // Moves cost to the batches where it lowers the variance most, until it does so alike in all.
  bool Share(std::vector<Candidate>& candidates) const {
    for (Candidate& candidate : candidates) candidate.batch.runs = 1e3 / candidate.cost_of_a_run;
    for (int step = 0; step < 30; ++step) {
      if (!ScaleToTarget(candidates)) return false;
      const double before = TotalCost(candidates);
      const VectorXd outcome = Outcome(candidates);
      for (Candidate& candidate : candidates) {
        const double gain = outcome.dot(candidate.information_of_a_run.lazyProduct(outcome));
        candidate.batch.runs *= std::sqrt(std::abs(gain) / candidate.cost_of_a_run);
      }
      const double after = TotalCost(candidates);
      for (Candidate& candidate : candidates) candidate.batch.runs *= before / after;
    }
    return ScaleToTarget(candidates);
  }

  const Model& model_;
  const ThresholdFit& found_;
  const double target_;  // A variance, in the curve's units.
  MatrixXd known_;       // The information that the data so far hold.
};

}  // namespace

double CostOf(const Model& model, const Batch& batch) {
  constexpr double kSitesAReplica = 2000;
  constexpr double kSitesASurfaceSite = 4;
  double sites = kSitesAReplica + model.Sites(batch.sizes.back());
  for (const uint32_t size : batch.sizes) {
    sites += kSitesASurfaceSite * model.dim() * model.Sites(size) / size;
  }
  return batch.runs * sites;
}

std::optional<std::vector<Batch>> DesignBatches(const Model& model, const ThresholdFit& found,
                                                double target, uint32_t largest_size) {
  const Ladder ladder(model.net());
  const Designer designer(model, found, target);
  std::optional<std::vector<Batch>> best;
  double least_cost = 0;
  for (const uint32_t top : ladder.Between(0, largest_size)) {
    if (best && CostOf(model, {{top}, kLeastRuns}) > least_cost) break;
    const std::optional<std::vector<Batch>> batches = designer.From(ladder, top);
    if (!batches) continue;
    double cost = 0;
    for (const Batch& batch : *batches) cost += CostOf(model, batch);
    if (best && cost > 2 * least_cost && top > 2 * found.fit.x_max) break;
    if (best && cost >= least_cost) continue;
    best = batches;
    least_cost = cost;
  }
  return best;
}

}  // namespace percolab
