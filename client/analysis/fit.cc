#include "client/analysis/fit.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>
#include <unsupported/Eigen/SpecialFunctions>

namespace percolab {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kPriors = -1;

// A series with the matrix that turns its residuals into independent ones of unit variance.
struct Whitened {
  const Series* series;
  MatrixXd matrix;
  MatrixXd shifts;  // Of those residuals, a column for each block.
};

int FewestBlocks(const Series& series) {
  return std::ranges::min_element(series, {}, &FitPoint::blocks)->blocks;
}

// Each row averages a group of neighbours. The groups are of equal width in log x.
MatrixXd GroupAverages(const Series& series) {
  const Index points = std::ssize(series);
  const Index most = std::clamp(FewestBlocks(series) / 4, 6, 12);
  if (points <= most) return MatrixXd::Identity(points, points);
  const double width = std::log(series.back().x / series.front().x) / most * (1 + 1e-9);
  const auto slot = [&](Index i) {
    return std::floor(std::log(series[i].x / series.front().x) / width);
  };
  MatrixXd averages = MatrixXd::Zero(most, points);
  Index groups = 0;
  for (Index begin = 0, end = 0; begin < points; begin = end) {
    while (end < points && slot(end) == slot(begin)) ++end;
    averages.row(groups++).segment(begin, end - begin).setConstant(1.0 / (end - begin));
  }
  return averages.topRows(groups);
}

std::optional<Whitened> Whiten(const Series& series) {
  size_t blocks = 0;
  for (const FitPoint& point : series) blocks = std::max(blocks, point.shifts.size());
  MatrixXd shifts = MatrixXd::Zero(std::ssize(series), blocks);
  for (size_t i = 0; i < series.size(); ++i) {
    for (size_t b = 0; b < series[i].shifts.size(); ++b) shifts(i, b) = series[i].shifts[b];
  }
  MatrixXd matrix = GroupAverages(series);
  const MatrixXd group_shifts = matrix.lazyProduct(shifts);
  const Eigen::LLT<MatrixXd> covariance(group_shifts.lazyProduct(group_shifts.transpose()));
  if (covariance.info() != Eigen::Success) return std::nullopt;
  covariance.matrixL().solveInPlace(matrix);
  return Whitened{&series, matrix, matrix.lazyProduct(shifts)};
}

// The residuals whose sum of squares the fit minimises: those of the data, then of the priors.
class Residuals {
 public:
  Residuals(std::vector<Whitened> data, const Curve& curve, std::span<const Parameter> parameters)
      : data_(std::move(data)), curve_(curve), parameters_(parameters) {
    for (const Whitened& whitened : data_) count_ += whitened.matrix.rows();
    for (const Parameter& parameter : parameters_) count_ += parameter.prior_width > 0 ? 1 : 0;
  }

  Index count() const { return count_; }

  VectorXd At(const VectorXd& values) const {
    VectorXd residuals(count_);
    Index row = 0;
    for (const auto& [series, matrix, shifts] : data_) {
      VectorXd plain(series->size());
      for (Index i = 0; i < plain.size(); ++i) {
        plain[i] = curve_({values.data(), parameters_.size()}, (*series)[i]) - (*series)[i].y;
      }
      residuals.segment(row, matrix.rows()) = matrix.lazyProduct(plain);
      row += matrix.rows();
    }
    for (size_t k = 0; k < parameters_.size(); ++k) {
      const auto [start, width] = parameters_[k];
      if (width > 0) residuals[row++] = (values[k] - start) / width;
    }
    return residuals;
  }

  MatrixXd Jacobian(const VectorXd& values) const {
    MatrixXd jacobian(count_, values.size());
    for (Index k = 0; k < values.size(); ++k) {
      const double step = 1e-5 * (1 + std::abs(values[k]));
      const VectorXd nudge = step * VectorXd::Unit(values.size(), k);
      jacobian.col(k) = (At(values + nudge) - At(values - nudge)) / (2 * step);
    }
    return jacobian;
  }

  // How the parameters move with each block of each source, given how they `respond` to each
  // residual. The priors are the source kPriors, with a column each.
  std::map<int, MatrixXd> Shifts(const MatrixXd& respond) const {
    std::map<int, MatrixXd> by_source;
    Index row = 0;
    for (const auto& [series, matrix, shifts] : data_) {
      MatrixXd& sum = by_source[series->front().source];
      sum.conservativeResizeLike(
          MatrixXd::Zero(respond.rows(), std::max(sum.cols(), shifts.cols())));
      sum.leftCols(shifts.cols()) += respond.middleCols(row, shifts.rows()).lazyProduct(shifts);
      row += shifts.rows();
    }
    by_source[kPriors] = respond.rightCols(count_ - row);
    return by_source;
  }

 private:
  std::vector<Whitened> data_;
  const Curve& curve_;
  std::span<const Parameter> parameters_;
  Index count_ = 0;
};

// Gauss-Newton with step halving. Moves `values` to the minimum and returns how they respond to
// each residual there, which gives a refit with a block left out to first order.
std::optional<MatrixXd> Minimise(const Residuals& residuals, VectorXd& values) {
  for (int iteration = 0; iteration < 100; ++iteration) {
    const VectorXd here = residuals.At(values);
    const MatrixXd jacobian = residuals.Jacobian(values);
    const Eigen::LLT<MatrixXd> normal(jacobian.transpose().lazyProduct(jacobian));
    if (normal.info() != Eigen::Success) return std::nullopt;
    MatrixXd covariance = MatrixXd::Identity(values.size(), values.size());
    normal.solveInPlace(covariance);
    if (!covariance.allFinite()) return std::nullopt;
    const VectorXd gradient = jacobian.transpose().lazyProduct(here);
    VectorXd step = covariance.lazyProduct(gradient);
    if (step.dot(gradient) < 1e-6 * (1 + here.squaredNorm())) {
      return covariance.lazyProduct(jacobian.transpose());
    }
    for (int halving = 0; halving < 30; ++halving, step /= 2) {
      if (residuals.At(values - step).squaredNorm() < here.squaredNorm()) break;
    }
    values -= step;
  }
  return std::nullopt;
}

// The chance that a variable of Fisher's F distribution exceeds f.
double FisherTail(double f, double numerator_dof, double denominator_dof) {
  return Eigen::numext::betainc(denominator_dof / 2, numerator_dof / 2,
                                denominator_dof / (denominator_dof + numerator_dof * f));
}

}  // namespace

std::optional<Fit> FitCurve(std::span<const Series> data, const Curve& curve,
                            std::span<const Parameter> parameters) {
  Fit fit;
  fit.x_min = std::numeric_limits<double>::infinity();
  int blocks = std::numeric_limits<int>::max();
  std::vector<Whitened> whitened;
  for (const Series& series : data) {
    if (series.empty()) continue;
    std::optional<Whitened> one = Whiten(series);
    if (!one) return std::nullopt;
    whitened.push_back(*std::move(one));
    blocks = std::min(blocks, FewestBlocks(series));
    fit.x_min = std::min(fit.x_min, series.front().x);
    fit.x_max = std::max(fit.x_max, series.back().x);
  }
  const double series_count = whitened.size();
  const Residuals residuals(std::move(whitened), curve, parameters);
  const double dof = residuals.count() - std::ssize(parameters);
  if (series_count == 0 || dof < 1) return std::nullopt;

  VectorXd values(parameters.size());
  for (size_t k = 0; k < parameters.size(); ++k) values[k] = parameters[k].start;
  const std::optional<MatrixXd> respond = Minimise(residuals, values);
  if (!respond) return std::nullopt;

  // The weights come from the blocks that they weigh. That makes the fit scatter more than it
  // would with the true covariance, and yet look more precise, and it makes the sum of squares
  // Hotelling's T^2 rather than chi^2. For one series of Gaussian blocks and a linear curve, these
  // factors undo all that exactly.
  const double n = blocks - 1;
  const double q = dof / series_count;
  const double inflation = n * (n - 1) / ((n - q) * (n - q - 1));
  const double denominator_dof = series_count * (n - q + 1);
  fit.chi2_dof = residuals.At(values).squaredNorm() / dof * (n - q - 1) / n;
  fit.quality =
      FisherTail(fit.chi2_dof * denominator_dof / (denominator_dof - 2), dof, denominator_dof);
  MatrixXd covariance = MatrixXd::Zero(values.size(), values.size());
  for (const auto& [source, shifts] : residuals.Shifts(std::sqrt(inflation) * *respond)) {
    covariance += shifts.lazyProduct(shifts.transpose());
    if (source != kPriors) fit.shifts[source].assign(shifts.row(0).begin(), shifts.row(0).end());
  }
  for (Index k = 0; k < values.size(); ++k) {
    fit.values.push_back(values[k]);
    fit.errors.push_back(std::sqrt(covariance(k, k)));
    fit.covariance.emplace_back(covariance.col(k).begin(), covariance.col(k).end());
  }
  return fit;
}

double CovarianceOf(const Fit& one, const Fit& other) {
  double sum = 0;
  for (const auto& [source, shifts] : one.shifts) {
    const auto found = other.shifts.find(source);
    if (found == other.shifts.end()) continue;
    for (size_t b = 0; b < std::min(shifts.size(), found->second.size()); ++b) {
      sum += shifts[b] * found->second[b];
    }
  }
  return sum;
}

}  // namespace percolab
