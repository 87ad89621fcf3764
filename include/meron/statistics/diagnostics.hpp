/// @file
/// Tests of an observable's jackknife residuals, which in a healthy run are independent noise.
///
/// A run has about ten observables and four tests, so each test raises a false alarm about once in
/// ten thousand times.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "meron/statistics/jackknife.hpp"

namespace meron::detail {

inline double sum_of_squares(std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += value * value;
  return sum;
}

/// The deviation, in σ, at which any of so many tests raises a false alarm once in ten thousand.
inline double alarm_level(std::size_t tests = 1) {
  return std::sqrt((3.7 * 3.7) + (2 * std::log(static_cast<double>(tests))));
}

/// Whether either of two series of residuals explains more than half the variance of the other.
inline bool move_together(std::span<const double> a, std::span<const double> b) {
  double product = 0;
  for (std::size_t k = 0; k < a.size(); ++k) product += a[k] * b[k];
  return 2 * product * product > sum_of_squares(a) * sum_of_squares(b);
}

/// Whether an F test rejects chance, by Paulson's normal approximation to the F distribution.
inline bool beyond_chance(double explained, double explained_dof, double rest, double rest_dof,
                          double level) {
  if (explained_dof < 1 || rest_dof < 4 || explained <= 0) return false;
  if (rest <= 1e-12 * explained) return true;
  const double root = std::cbrt((explained / explained_dof) / (rest / rest_dof));
  const double a = 2 / (9 * explained_dof);
  const double b = 2 / (9 * rest_dof);
  return ((1 - b) * root) - (1 - a) > level * std::sqrt(a + (b * root * root));
}

/// An analysis of variance: the residuals' squares split into chain means, trends and the rest.
class Diagnostics {
 public:
  Diagnostics(std::span<const Block> blocks, std::span<const double> residuals)
      : blocks_(static_cast<double>(blocks.size())), squares_(sum_of_squares(residuals)) {
    for (std::size_t first = 0, end = 0; first < blocks.size(); first = end) {
      while (end < blocks.size() && blocks[end].chain == blocks[first].chain) ++end;
      add_chain(residuals.subspan(first, end - first));
    }
    for (const double r : residuals) fourth_powers_ += (r * r / squares_) * (r * r / squares_);
  }

  /// The correlation between neighbouring blocks, in units of its own noise.
  [[nodiscard]] double correlation() const {
    return within_ > 0 ? ((neighbours_ / within_) + (chains_ / blocks_)) * std::sqrt(blocks_) : 0;
  }

  [[nodiscard]] bool chains_disagree(double level) const {
    return beyond_chance(squares_ - within_, chains_ - 1, within_, blocks_ - chains_, level);
  }

  /// A linear trend, common to the chains (too short a warm-up) or in each of its own.
  [[nodiscard]] bool drifts(double level) const {
    if (sloped_chains_ == 0) return false;
    const double rest = within_ - own_trends_;
    const double dof = blocks_ - chains_ - sloped_chains_;
    return beyond_chance(slope_ * slope_ / lever_, 1, rest, dof, level) ||
           beyond_chance(own_trends_, sloped_chains_, rest, dof, level);
  }

  /// Whether fewer than about three blocks make the error; noise spreads it over a third of them.
  [[nodiscard]] bool has_outliers() const { return blocks_ >= 30 && fourth_powers_ > 0.3; }
  /// Whether fewer than about seven do.
  [[nodiscard]] bool has_few_events() const { return fourth_powers_ > 0.15; }

 private:
  void add_chain(std::span<const double> residuals) {
    const auto n = static_cast<double>(residuals.size());
    double mean = 0;
    for (const double r : residuals) mean += r / n;
    double slope = 0;
    double lever = 0;
    for (std::size_t k = 0; k < residuals.size(); ++k) {
      const double r = residuals[k] - mean;
      const double time = (static_cast<double>(k) - ((n - 1) / 2)) / n;
      within_ += r * r;
      if (k > 0) neighbours_ += r * (residuals[k - 1] - mean);
      slope += time * r;
      lever += time * time;
    }
    ++chains_;
    if (residuals.size() < 2) return;
    ++sloped_chains_;
    slope_ += slope;
    lever_ += lever;
    own_trends_ += slope * slope / lever;
  }

  double blocks_;
  double squares_;
  double fourth_powers_ = 0;  // over squares_²
  double chains_ = 0;
  double sloped_chains_ = 0;
  double within_ = 0;
  double neighbours_ = 0;
  double slope_ = 0;
  double lever_ = 0;
  double own_trends_ = 0;
};

}  // namespace meron::detail
