/// @file
/// From the bins of one or more chains to means, errors, autocorrelation times and warnings.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "meron/statistics/binning.hpp"
#include "meron/statistics/diagnostics.hpp"
#include "meron/statistics/jackknife.hpp"
#include "meron/statistics/linearised.hpp"
#include "meron/statistics/report.hpp"
#include "meron/statistics/result.hpp"

namespace meron {
namespace detail {

class Analysis {
 public:
  static constexpr std::size_t fewest_blocks = 32;
  /// A value that never changed in fewer sweeps than this may do so yet: it gets no error of 0.
  static constexpr double sweeps_for_constant = 200;
  /// Blocks of k autocorrelation times miss about 1/(2k) of the error.
  static constexpr double wanted_taus = 24;
  static constexpr double fewest_taus = 5;

  Analysis(const Report& report, std::span<const Binning> chains)
      : report_(report), chains_(chains), jackknife_(chains) {
    for (const Report::Scalar& scalar : report.scalars()) {
      series_.push_back({.name = scalar.name,
                         .linear = linearise(scalar, jackknife_),
                         .diagnostic = scalar.diagnostic});
    }
    for (const Binning& chain : chains) block_size_ = std::max(block_size_, chain.bin_size());
    resample();
    while (wants_longer_blocks() && blocks_of(chains, 2 * block_size_).size() >= fewest_blocks) {
      block_size_ *= 2;
      resample();
    }
  }

  [[nodiscard]] Result result() const {
    Result result;
    for (const Series& series : series_)
      result.observables.push_back({series.name, series.estimate});
    for (const Report::Table& table : report_.tables()) result.tables.push_back(tabulate(table));
    warn(result.warnings);
    return result;
  }

 private:
  struct Series {
    std::string name;
    Linearised linear;
    bool diagnostic;
    std::vector<double> residuals{};
    Estimate estimate{};

    [[nodiscard]] bool fluctuates() const { return estimate.error.value_or(0) > 0; }
  };

  [[nodiscard]] bool enough() const { return jackknife_.sweeps() >= fewest_blocks; }

  /// `squares` sums the squared residuals. Changes within the rounding of `scale` count as none.
  [[nodiscard]] Estimate estimate(double value, double squares, double scale) const {
    if (!std::isfinite(value)) return {};
    if (!enough() || blocks_.size() < 2 || !std::isfinite(squares)) return {.mean = value};
    const auto blocks = static_cast<double>(blocks_.size());
    const double error = std::sqrt(squares / blocks);
    if (error > 2 * std::numeric_limits<double>::epsilon() * scale * std::sqrt(blocks)) {
      return {.mean = value, .error = error};
    }
    if (jackknife_.sweeps() < sweeps_for_constant) return {.mean = value};
    return {.mean = value, .error = 0};
  }

  void resample() {
    blocks_ = blocks_of(chains_, block_size_);
    weight_squares_ = 0;
    for (Series& series : series_) series.residuals.clear();
    for (const Block& block : blocks_) {
      const std::vector<double> means = jackknife_.means_without(block);
      weight_squares_ += std::pow(jackknife_.residual(block, jackknife_.means()[0], means[0]), 2);
      for (std::size_t k = 0; k < series_.size(); ++k) {
        const Report::Scalar& scalar = report_.scalars()[k];
        series_[k].residuals.push_back(jackknife_.residual(
            block, series_[k].linear.value, scalar.value(Averages(means, scalar.first_channel))));
      }
    }
    for (Series& series : series_) {
      const Linearised& linear = series.linear;
      series.estimate = estimate(linear.value, sum_of_squares(series.residuals), linear.scale);
      if (!series.fluctuates() || !linear.variance) continue;
      const double error = series.estimate.error.value_or(0);
      const double tau = jackknife_.sweeps() * error * error / (2 * *linear.variance);
      if (std::isfinite(tau)) series.estimate.tau = tau;
    }
  }

  [[nodiscard]] bool correlated(const Series& series, double taus, double significance) const {
    return series.fluctuates() && !series.diagnostic &&
           (static_cast<double>(block_size_) < taus * series.estimate.tau.value_or(0) ||
            Diagnostics(blocks_, series.residuals).correlation() > significance);
  }

  [[nodiscard]] bool wants_longer_blocks() const {
    for (const Series& series : series_) {
      if (correlated(series, wanted_taus, 3)) return true;
    }
    return false;
  }

  [[nodiscard]] Table tabulate(const Report::Table& table) const {
    const auto values = table.values(Averages(jackknife_.means(), table.first_channel));
    std::vector<double> squares(values.size());
    for (const Block& block : blocks_) {
      const std::vector<double> means = jackknife_.means_without(block);
      const auto without = table.values(Averages(means, table.first_channel));
      for (std::size_t row = 0; row < values.size(); ++row) {
        const double residual = jackknife_.residual(block, values[row], without.at(row));
        squares[row] += residual * residual;
      }
    }
    Table result{table.name, table.columns, {}};
    for (std::size_t row = 0; row < values.size(); ++row) {
      result.values.push_back(estimate(values[row], squares[row], std::abs(values[row])));
    }
    return result;
  }

  [[nodiscard]] double visits(const Report::Sector& sector) const {
    return jackknife_.means()[sector.channel] * jackknife_.sweeps();
  }

  [[nodiscard]] bool hardly_visited(const Report::Sector& sector) const {
    std::size_t visited = 0;
    for (const Binning& chain : chains_) {
      for (std::size_t bin = 0; bin < chain.bins(); ++bin) {
        if (chain.mean(bin, sector.channel) > 1e-12) ++visited;
      }
    }
    return visited < 20 || visits(sector) < sector.fewest_visits;
  }

  void warn(std::vector<std::string>& warnings) const {
    if (!enough()) {
      warnings.push_back(concat("too little data for error bars (", jackknife_.sweeps(),
                                " sweeps); run more sweeps"));
      return;
    }
    const double weight = jackknife_.means()[0];
    const double weight_error = std::sqrt(weight_squares_ / static_cast<double>(blocks_.size()));
    if (!(weight > 4 * weight_error)) {
      warnings.push_back(concat("the sign is consistent with zero (mean weight ",
                                with_digits(weight, 2), " ± ", with_digits(weight_error, 2),
                                "), so no value or error bar can be trusted; run more sweeps, or "
                                "use a method without a sign problem"));
    }
    for (const Report::Sector& sector : report_.sectors()) {
      if (!hardly_visited(sector)) continue;
      warnings.push_back(concat("the ", sector.name, " sector was hardly visited (",
                                with_decimals(visits(sector), 0),
                                " times); unless this lattice has no such sector, terms are "
                                "missing: run more sweeps"));
    }

    std::string missing;
    std::string short_bins;
    std::string drifting;
    std::string disagreeing;
    std::string outlying;
    for (const Series& series : series_) {
      const auto list = [&](std::string& names) {
        names += (names.empty() ? "" : ", ") + series.name;
      };
      if (series.diagnostic) continue;
      if (!series.estimate.error) list(missing);
      if (!series.fluctuates()) continue;
      const Diagnostics diagnostics(blocks_, series.residuals);
      if (correlated(series, fewest_taus, 3.7)) list(short_bins);
      if (diagnostics.drifts()) list(drifting);
      if (diagnostics.chains_disagree()) list(disagreeing);
      if (diagnostics.has_outliers()) list(outlying);
    }
    const auto add = [&](const char* what, const std::string& names, const char* remedy) {
      if (!names.empty()) warnings.push_back(concat(what, names, remedy));
    };
    add("too little data for an estimate of ", missing, "; run more sweeps");
    add("bins are too short for the autocorrelation time of ", short_bins,
        ", so the errors are too small; run more sweeps");
    add("a chain drifts in ", drifting, "; use a longer warm-up and more sweeps");
    add("independent chains disagree on ", disagreeing,
        ", so they may be frozen; use a longer warm-up, more sweeps or another method");
    add("a few outlying bins dominate the error of ", outlying,
        ", so rare events may be missing; run more sweeps");
  }

  const Report& report_;
  std::span<const Binning> chains_;
  Jackknife jackknife_;
  std::vector<Series> series_;
  std::uint64_t block_size_ = 1;
  std::vector<Block> blocks_;
  double weight_squares_ = 0;
};

}  // namespace detail

/// Pools independent chains of one system. Every observable is its formula at the means of all
/// sweeps, and its error comes from a jackknife over blocks of bins.
inline Result analyse(const Report& report, std::span<const Binning> chains) {
  for (const Binning& chain : chains) {
    if (chain.channels() != chains.front().channels()) {
      detail::refuse("chains with ", chains.front().channels(), " and ", chain.channels(),
                     " channels cannot be pooled; give them the same estimators");
    }
  }
  for (const Binning& chain : chains) {
    if (chain.count() > 0) return detail::Analysis(report, chains).result();
  }
  Result result{.warnings = {"too little data: no sweep has been measured yet"}};
  for (const Report::Scalar& scalar : report.scalars())
    result.observables.push_back({scalar.name, {}});
  for (const Report::Table& table : report.tables()) {
    const std::size_t rows = table.columns.empty() ? 0 : table.columns.front().values.size();
    result.tables.push_back({table.name, table.columns, std::vector<Estimate>(rows)});
  }
  return result;
}

}  // namespace meron
