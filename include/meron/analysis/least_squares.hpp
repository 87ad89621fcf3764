/// @file
/// Weighted least squares for a few parameters.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "meron/analysis/fit.hpp"

namespace meron::detail {

/// Minimises χ² = Σ ((form(parameters, x) - mean)/error)² by Gauss-Newton steps.
template <std::size_t N>
class LeastSquares {
 public:
  using Parameters = std::array<double, N>;

  /// Each point is an aggregate of x, mean and error. The parameters should be of order 1.
  template <class Point, class Form>
  LeastSquares(const std::vector<Point>& points, const Form& form, const Parameters& start)
      : best_(Vector::Map(start.data())), degrees_of_freedom_(points.size() - N) {
    for (int iteration = 0; iteration < 200; ++iteration) {
      chi_squared_ = chi_squared(points, form, best_);
      Matrix curvature = Matrix::Zero();
      Vector descent = Vector::Zero();
      for (const auto& [x, mean, error] : points) {
        const Vector slope = gradient(form, x) / error;
        curvature += slope * slope.transpose();
        descent += slope * ((mean - form(array_of(best_), x)) / error);
      }
      const Eigen::LLT<Matrix> factor(curvature);
      if (factor.info() != Eigen::Success) return;
      axes_ = factor.matrixU().solve(Matrix::Identity());
      Vector step = axes_ * (axes_.transpose() * descent);
      converged_ = step.dot(descent) < 1e-8 * (1 + chi_squared_);  // the expected fall of χ²
      if (converged_) return;
      for (int halving = 0; !(chi_squared(points, form, best_ + step) < chi_squared_); ++halving) {
        if (halving == 50) return;
        step /= 2;
      }
      best_ += step;
    }
  }

  /// A function of the parameters. There is no estimate unless it is finite within two errors.
  template <class Function>
  [[nodiscard]] Estimate estimate(const Function& function) const {
    if (!converged_) return {};
    double variance = 0;
    for (int k = 0; k < size; ++k) {
      const Vector shift = 2 * axes_.col(k);
      const double change = function(array_of(best_ + shift)) - function(array_of(best_ - shift));
      variance += change * change / 16;
    }
    const double mean = function(array_of(best_));
    if (!std::isfinite(mean + variance)) return {};
    return {.mean = mean, .error = std::sqrt(variance)};
  }

  [[nodiscard]] Estimate parameter(std::size_t k) const {
    return estimate([k](const Parameters& parameters) { return parameters[k]; });
  }

  [[nodiscard]] Fit fit(std::vector<Observable> parameters) const {
    Fit fit{std::move(parameters), chi_squared_, degrees_of_freedom_};
    if (!converged_) {
      fit.warnings.emplace_back("the fit found no minimum; the form does not suit these data");
    }
    return fit;
  }

 private:
  static constexpr int size = static_cast<int>(N);
  using Vector = Eigen::Matrix<double, size, 1>;
  using Matrix = Eigen::Matrix<double, size, size>;

  static Parameters array_of(const Vector& vector) {
    Parameters parameters{};
    Vector::Map(parameters.data()) = vector;
    return parameters;
  }

  template <class Point, class Form>
  static double chi_squared(const std::vector<Point>& points, const Form& form, const Vector& at) {
    double sum = 0;
    for (const auto& [x, mean, error] : points) {
      sum += std::pow((form(array_of(at), x) - mean) / error, 2);
    }
    return sum;
  }

  template <class Form>
  [[nodiscard]] Vector gradient(const Form& form, double x) const {
    Vector slope;
    for (int k = 0; k < size; ++k) {
      const Vector h = 1e-6 * Vector::Unit(k);
      slope[k] = (form(array_of(best_ + h), x) - form(array_of(best_ - h), x)) / 2e-6;
    }
    return slope;
  }

  Vector best_;
  Matrix axes_ = Matrix::Zero();  // the covariance is axes axesᵀ
  double chi_squared_ = 0;
  std::size_t degrees_of_freedom_;
  bool converged_ = false;
};

}  // namespace meron::detail
