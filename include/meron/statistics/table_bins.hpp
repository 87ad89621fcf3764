/// @file
/// The bins of a table, and the covariance of its rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "meron/statistics/result.hpp"
#include "meron/support/numbering.hpp"

namespace meron {
namespace detail {

/// The most bins that a table keeps: more than its times, and otherwise a million numbers in all.
/// One without a column `tau` keeps none, unless `all` do.
inline std::size_t most_table_bins(const std::vector<Column>& columns, bool all = false) {
  const Column* tau = find_named(columns, "tau");
  const std::size_t rows = columns.empty() ? 0 : columns.front().values.size();
  if ((tau == nullptr && !all) || rows == 0) return 0;
  Numbering times;
  for (std::size_t row = 0; tau != nullptr && row < tau->values.size(); ++row) {
    times({tau->values[row]});
  }
  return std::max<std::size_t>({32, times.size() + 8, (std::size_t{1} << 20) / rows});
}

/// Turns independent samples of unequal weights into bins of equal weight.
///
/// Neighbours merge into M groups with the shares u² of the weight. Their deviations d from the
/// mean give z = u d, which is white noise with the variance error², less its part along u. The
/// rotation that takes u to the diagonal e = (1, ..., 1)/√M makes that the noise of M equal bins
/// about their mean. For equal weights it changes nothing.
class EqualBins {
 public:
  EqualBins(std::vector<double> weights, std::size_t most)
      : weights_(std::move(weights)), roots_(std::min(most, weights_.size())) {
    const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (std::size_t k = 0; k < weights_.size(); ++k) roots_[group_of(k)] += weights_[k] /= total;
    for (double& root : roots_) root = std::sqrt(root);
  }

  /// Gives `table` its bins. `deviation(row, sample)` is that of a sample from the row's mean.
  template <class Deviation>
  void fill(Table& table, const Deviation& deviation) const {
    const auto has_error = [](const Estimate& value) { return value.error.has_value(); };
    table.bins.clear();
    if (roots_.size() < 2 || std::ranges::none_of(table.values, has_error)) return;
    table.bins.assign(roots_.size(), std::vector<double>(table.values.size()));
    std::vector<double> z(roots_.size());
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      const Estimate& value = table.values[row];
      std::ranges::fill(z, 0);
      for (std::size_t k = 0; k < weights_.size() && value.error > 0; ++k) {
        z[group_of(k)] += weights_[k] * deviation(row, k) / roots_[group_of(k)];
      }
      equalise(z);
      for (std::size_t bin = 0; bin < z.size(); ++bin) {
        table.bins[bin][row] = value.mean.value_or(0) + z[bin];
      }
    }
  }

 private:
  [[nodiscard]] std::size_t group_of(std::size_t sample) const {
    return sample * roots_.size() / weights_.size();
  }

  void equalise(std::vector<double>& z) const {
    const double e = 1 / std::sqrt(static_cast<double>(z.size()));
    // The jackknife's bias of a function that is not linear.
    const double along_u = std::inner_product(z.begin(), z.end(), roots_.begin(), 0.0);
    double along_e = 0;
    double cosine = 0;
    for (std::size_t bin = 0; bin < z.size(); ++bin) {
      z[bin] -= along_u * roots_[bin];
      along_e += e * z[bin];
      cosine += e * roots_[bin];
    }
    for (std::size_t bin = 0; bin < z.size(); ++bin) {
      z[bin] = (z[bin] - (along_e * (roots_[bin] + e) / (1 + cosine))) / e;
    }
  }

  std::vector<double> weights_;
  std::vector<double> roots_;  // u
};

/// For each of the rows, a vector over the bins. Their scalar products are the covariance.
inline std::vector<std::vector<double>> noise_of(const std::vector<std::vector<double>>& bins,
                                                 std::span<const std::size_t> rows) {
  const auto count = static_cast<double>(bins.size());
  std::vector<std::vector<double>> noise;
  for (const std::size_t row : rows) {
    std::vector<double>& own = noise.emplace_back();
    for (const std::vector<double>& bin : bins) own.push_back(bin.at(row) - bins.front().at(row));
    const double mean = std::accumulate(own.begin(), own.end(), 0.0) / count;
    for (double& value : own) value = (value - mean) / std::sqrt(count * (count - 1));
  }
  return noise;
}

inline std::vector<std::vector<double>> products_of(const std::vector<std::vector<double>>& noise) {
  std::vector<std::vector<double>> matrix;
  for (const std::vector<double>& a : noise) {
    std::vector<double>& line = matrix.emplace_back();
    for (const std::vector<double>& b : noise) {
      line.push_back(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
    }
  }
  return matrix;
}

}  // namespace detail

/// The covariance of the means of these rows, from the table's bins. Its rank is below their
/// number.
/// @throws InputError if the table has no bins or no such row.
inline std::vector<std::vector<double>> covariance(const Table& table,
                                                   const std::vector<std::size_t>& rows) {
  if (table.bins.size() < 2) {
    detail::refuse("the table ", table.name,
                   " has no bins; only sampled tables with a column tau and error bars have them, ",
                   "or add KeepTableBins to the estimators");
  }
  for (const std::size_t row : rows) {
    if (row < table.values.size()) continue;
    detail::refuse("the table ", table.name, " has no row ", row, "; give rows below ",
                   table.values.size());
  }
  return detail::products_of(detail::noise_of(table.bins, rows));
}

}  // namespace meron
