/// @file
/// An observable to first order in its channels, which gives its variance in single sweeps.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "meron/statistics/jackknife.hpp"
#include "meron/statistics/report.hpp"

namespace meron::detail {

struct Linearised {
  double value = 0;
  double scale = 0;  ///< The size of the terms that make up the value, and so of its rounding.
  std::optional<double> variance{};  ///< Empty if the channels lie too far apart.
};

inline Linearised linearise(const Report::Scalar& scalar, const Jackknife& jackknife) {
  std::vector<double> means = jackknife.means();
  std::vector<std::size_t> read;
  Linearised result{.value = scalar.value(Averages(means, scalar.first_channel, &read))};
  result.scale = std::abs(result.value);

  std::vector<std::size_t> used;
  for (const std::size_t k : read) {
    if (std::ranges::find(used, k) != used.end()) continue;
    for (const std::size_t other : used) {
      if (!Binning::keeps_covariance(k, other)) return result;
    }
    used.push_back(k);
  }

  std::vector<double> gradient;
  for (const std::size_t k : used) {
    const double mean = means[k];
    const double step = 1e-6 * (std::abs(mean) + std::sqrt(std::abs(jackknife.covariance(k, k))));
    means[k] = mean + step;
    const double above = scalar.value(Averages(means, scalar.first_channel));
    means[k] = mean - step;
    const double below = scalar.value(Averages(means, scalar.first_channel));
    means[k] = mean;
    gradient.push_back(step > 0 ? (above - below) / (2 * step) : 0);
    result.scale = std::fmax(result.scale, std::abs(gradient.back() * mean));
  }

  double variance = 0;
  double terms = 0;
  for (std::size_t a = 0; a < used.size(); ++a) {
    for (std::size_t b = 0; b < used.size(); ++b) {
      const double term = gradient[a] * gradient[b] * jackknife.covariance(used[a], used[b]);
      variance += term;
      terms += std::abs(term);
    }
  }
  if (variance > 1e-11 * terms) result.variance = variance;  // otherwise lost in rounding
  return result;
}

}  // namespace meron::detail
