#include "tests/client/analysis/synthetic.h"

#include <cmath>
#include <random>

namespace percolab {
namespace {

// Standard normal numbers, each correlated with the one before.
class CorrelatedNoise {
 public:
  CorrelatedNoise(std::mt19937_64& random, double correlation)
      : random_(random), correlation_(correlation), last_(normal_(random)) {}

  double Next() {
    last_ = correlation_ * last_ + std::sqrt(1 - correlation_ * correlation_) * normal_(random_);
    return last_;
  }

 private:
  std::mt19937_64& random_;
  std::normal_distribution<double> normal_;
  double correlation_;
  double last_;
};

// Cumulative counts in `runs` lattices, with one extra huge cluster in each, as a torus has.
std::vector<double> ClusterCounts(double tau, double slower, double size, double smax, double runs,
                                  CorrelatedNoise& noise) {
  std::vector<double> counts(std::log2(smax) + 1);
  double above = runs;
  for (size_t bin = counts.size(); bin-- > 0;) {
    const double s = std::ldexp(1, bin);
    const double mean = 0.03 * runs * std::pow(size, 3) * std::pow(s, 1 - tau) *
                        std::exp(-0.5 * std::pow(s, -0.64) + 0.3 / s + slower * std::pow(s, -0.48));
    above += mean + std::sqrt(mean) * noise.Next();
    counts[bin] = above;
  }
  return counts;
}

}  // namespace

JobSample SyntheticJob::Draw(uint64_t seed) const {
  std::mt19937_64 random(seed);
  // Cluster numbers get a slower correction than expected, of a size that differs with the seed.
  const double slower = std::normal_distribution<double>(0, 0.5)(random);
  JobSample job;
  for (double p : ps) {
    PSample& sample = job.ps.emplace_back(PSample{p, {}});
    for (uint32_t size : sizes) sample.sizes.push_back({size, {}});
    for (int block = 0; block < blocks; ++block) {
      CorrelatedNoise smax_noise(random, correlation);
      CorrelatedNoise wrap_noise(random, correlation);
      CorrelatedNoise count_noise(random, 0.3);
      for (SizeSample& at : sample.sizes) {
        const double size = at.size;
        const double runs = runs_a_block;
        const double mean_smax =
            smax ? smax(size) : std::pow(size, fractal_dimension) * std::exp(std::pow(size, -1.6));
        const double x = 6 * (p - p_c) * std::pow(size, inv_nu);
        const double wraps = 1 / (1 + std::exp(1 - x + 0.1 * x * std::tanh(x) - 2 / (size * size)));
        SampleBlock& sums = at.blocks.emplace_back();
        sums.runs = runs;
        sums.smax = mean_smax * (runs + 0.4 * std::sqrt(runs) * smax_noise.Next());
        sums.wrap_axes =
            3 * (runs * wraps + std::sqrt(runs * wraps * (1 - wraps)) * wrap_noise.Next());
        if (&at == &sample.sizes.back()) {
          sums.n_s = ClusterCounts(tau, slower, size, mean_smax, runs, count_noise);
        }
      }
    }
  }
  return job;
}

void Trials::Add(double value, double error) {
  ++count_;
  deviations_ += value - truth_;
  squared_deviations_ += (value - truth_) * (value - truth_);
  squared_errors_ += error * error;
}

double Trials::ScatterOverError() const { return std::sqrt(squared_deviations_ / squared_errors_); }

double Trials::BiasOverError() const { return deviations_ / std::sqrt(count_ * squared_errors_); }

}  // namespace percolab
