/// @file
/// The jackknife over blocks of bins, and the warnings that it gives.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "meron/statistics/analyse.hpp"
#include "meron/statistics/diagnostics.hpp"
#include "meron/statistics/jackknife.hpp"
#include "meron/statistics/linearised.hpp"
#include "meron/statistics/symptoms.hpp"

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
    for (const Report::Table& table : report.tables()) make_room_for(table);
    resample();
    while (wants_longer_blocks() && blocks_of(chains, 2 * block_size_).size() >= fewest_blocks) {
      block_size_ *= 2;
      resample();
    }
    for (Series& series : series_) diagnose(series);
  }

  [[nodiscard]] Result result() const {
    Result result;
    Symptoms symptoms;
    for (const Series& series : series_) {
      result.observables.push_back({series.name, series.estimate});
      for (const Symptom symptom : series.symptoms) symptoms.add(symptom, series.name);
      if (series.unresolved) symptoms.add(Symptom::unresolved, series.name);
    }
    for (const Report::Table& table : report_.tables()) {
      result.tables.push_back(tabulate(table, symptoms));
    }
    if (!enough()) {
      result.warnings.push_back(concat("too little data for error bars (", jackknife_.sweeps(),
                                       " sweeps); run more sweeps"));
      return result;
    }
    warn_of_sign(result);
    for (const Report::Sector& sector : report_.sectors()) warn_of_sector(sector, result);
    symptoms.warn(result);
    for (const auto& check : report_.checks()) check(result);
    return result;
  }

 private:
  struct Series {
    std::string name;
    Linearised linear;
    bool diagnostic;
    std::vector<double> residuals{};
    Estimate estimate{};
    std::vector<Symptom> symptoms{};
    bool unresolved = false;  // no symptom that rows share: they have terms of their own

    [[nodiscard]] bool fluctuates() const { return estimate.error.value_or(0) > 0; }
  };

  [[nodiscard]] bool enough() const { return jackknife_.sweeps() >= fewest_blocks; }

  /// A table holds a residual for each row and block. A huge one gets longer blocks, as long as
  /// they are enough for its errors and its bins.
  void make_room_for(const Report::Table& table) {
    if (table.columns.empty()) return;
    const std::size_t bins = most_table_bins(table.columns);
    const std::size_t most_residuals = std::size_t{1} << (bins > 0 ? 24 : 26);
    const std::size_t rows = table.columns.front().values.size();
    while (rows * blocks_of(chains_, block_size_).size() > most_residuals &&
           blocks_of(chains_, 2 * block_size_).size() >= std::max(bins, fewest_blocks)) {
      block_size_ *= 2;
    }
  }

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

  void diagnose(Series& series) const {
    if (series.diagnostic) return;
    std::vector<Symptom>& symptoms = series.symptoms;
    if (!series.estimate.error) symptoms.push_back(Symptom::no_estimate);
    if (series.estimate.error == 0 && !report_.expects_constant(series.name)) {
      symptoms.push_back(Symptom::never_changed);
    }
    if (!series.fluctuates()) return;
    const Diagnostics diagnostics(blocks_, series.residuals);
    if (correlated(series, fewest_taus, alarm_level())) symptoms.push_back(Symptom::short_bins);
    if (diagnostics.drifts(alarm_level())) symptoms.push_back(Symptom::drift);
    if (diagnostics.chains_disagree(alarm_level())) symptoms.push_back(Symptom::disagreement);
    if (diagnostics.has_outliers()) symptoms.push_back(Symptom::outliers);
    const double term_size = report_.term_sizes(series.name, {&series.linear.value, 1}).at(0);
    series.unresolved = symptoms.empty() && !report_.expects_constant(series.name) &&
                        unresolved(series.estimate, term_size, diagnostics.has_few_events());
  }

  /// Events that come about once in a run may be missing from both the mean and the error. So 16
  /// errors must cover what one term would add, and 2 where the run has met only a few.
  [[nodiscard]] bool unresolved(const Estimate& value, double term_size, bool few_events) const {
    return value.error && (few_events ? 2 : 16) * *value.error < term_size / jackknife_.sweeps();
  }

  /// A row has no τ, and as one of many it faces a higher `level`. So it also shares the symptoms
  /// of the observables that it moves with.
  [[nodiscard]] std::vector<Symptom> diagnose_row(std::span<const double> residuals,
                                                  const Diagnostics& diagnostics, double level,
                                                  bool heeds_outliers) const {
    std::vector<Symptom> symptoms;
    if (diagnostics.correlation() > level) symptoms.push_back(Symptom::short_bins);
    if (diagnostics.drifts(level)) symptoms.push_back(Symptom::drift);
    if (diagnostics.chains_disagree(level)) symptoms.push_back(Symptom::disagreement);
    if (heeds_outliers && diagnostics.has_outliers()) symptoms.push_back(Symptom::outliers);
    for (const Series& series : series_) {
      if (series.symptoms.empty() || !series.fluctuates()) continue;
      if (!move_together(residuals, series.residuals)) continue;
      symptoms.insert(symptoms.end(), series.symptoms.begin(), series.symptoms.end());
    }
    return symptoms;
  }

  [[nodiscard]] Table tabulate(const Report::Table& table, Symptoms& symptoms) const {
    const auto values = table.values(Averages(jackknife_.means(), table.first_channel));
    std::vector<std::vector<double>> residuals(values.size(), std::vector<double>(blocks_.size()));
    for (std::size_t k = 0; k < blocks_.size(); ++k) {
      const std::vector<double> means = jackknife_.means_without(blocks_[k]);
      const auto without = table.values(Averages(means, table.first_channel));
      for (std::size_t row = 0; row < values.size(); ++row) {
        residuals[row][k] = jackknife_.residual(blocks_[k], values[row], without.at(row));
      }
    }
    Table result{table.name, table.columns, {}};
    for (std::size_t row = 0; row < values.size(); ++row) {
      result.values.push_back(
          estimate(values[row], sum_of_squares(residuals[row]), std::abs(values[row])));
    }
    diagnose_table(result, residuals, report_.term_sizes(table.name, values), symptoms);
    add_bins(result, residuals);
    return result;
  }

  void add_bins(Table& table, std::span<const std::vector<double>> residuals) const {
    const std::size_t most = most_table_bins(table.columns, report_.keeps_table_bins());
    if (most == 0) return;
    std::vector<double> sweeps;
    sweeps.reserve(blocks_.size());
    for (const Block& block : blocks_) sweeps.push_back(block.sweeps);
    EqualBins(sweeps, most).fill(table, [&](std::size_t row, std::size_t k) {
      return jackknife_.deviation(blocks_[k], residuals[row][k]);
    });
  }

  void diagnose_table(const Table& table, std::span<const std::vector<double>> residuals,
                      const std::vector<double>& term_sizes, Symptoms& symptoms) const {
    double rounding = 0;  // A Fourier transform spreads that of the largest row over all.
    for (const Estimate& value : table.values) {
      rounding = std::max(rounding, 1e-14 * std::abs(value.mean.value_or(0)));
    }
    const auto fluctuates = [&](const Estimate& value) { return value.error > rounding; };
    const bool all_constant = std::ranges::none_of(table.values, fluctuates);
    const auto has_outliers = [&](const auto& row) {
      return Diagnostics(blocks_, row).has_outliers();
    };
    const bool heeds_outliers =
        static_cast<double>(std::ranges::count_if(residuals, has_outliers)) >
        report_.outlying_share(table.name) * static_cast<double>(residuals.size());
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      const Estimate& value = table.values[row];
      if (fluctuates(value)) {
        const Diagnostics diagnostics(blocks_, residuals[row]);
        const double level = alarm_level(table.values.size());
        std::vector<Symptom> found =
            diagnose_row(residuals[row], diagnostics, level, heeds_outliers);
        if (found.empty() && !report_.expects_constant(table.name) &&
            unresolved(value, term_sizes.at(row), diagnostics.has_few_events())) {
          found.push_back(Symptom::unresolved);
        }
        for (const Symptom symptom : found) symptoms.add(symptom, table.name, row);
      } else if (value.error && !report_.expects_constant(table.name)) {
        // Among rows that fluctuate, a constant other than 0 is an identity such as ν² = ¼.
        const bool unseen = all_constant || std::abs(value.mean.value_or(0)) <= 100 * rounding ||
                            (report_.expects_change(table.name) && term_sizes.at(row) > 0);
        if (unseen) symptoms.add(Symptom::never_changed, table.name, row);
      }
    }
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

  void warn_of_sign(Result& result) const {
    const double weight = jackknife_.means()[0];
    const double weight_error = std::sqrt(weight_squares_ / static_cast<double>(blocks_.size()));
    if (!(weight > 4 * weight_error)) {
      result.warnings.push_back(
          concat("the sign is consistent with zero (mean weight ", with_digits(weight, 2), " ± ",
                 with_digits(weight_error, 2),
                 "), so no value or error bar can be trusted; run more sweeps, or "
                 "use a method without a sign problem"));
    }
  }

  void warn_of_sector(const Report::Sector& sector, Result& result) const {
    if (!hardly_visited(sector)) return;
    std::vector<Result::Subject> subjects;
    const auto doubt = [&](const std::string& name) {
      if (std::ranges::find(sector.spared, name) != sector.spared.end()) return;
      subjects.push_back({.name = name});
    };
    for (const Series& series : series_) {
      const bool fixed = series.estimate.error == 0 && report_.expects_constant(series.name);
      if (!series.diagnostic && !fixed) doubt(series.name);
    }
    for (const Table& table : result.tables) {
      const bool constant =
          std::ranges::all_of(table.values, [](const Estimate& value) { return value.error == 0; });
      if (!constant || !report_.expects_constant(table.name)) doubt(table.name);
    }
    if (subjects.empty() && !series_.empty()) return;
    result.warn(concat("the ", sector.name, " sector was hardly visited (",
                       with_decimals(visits(sector), 0), " times), so terms may be missing from ",
                       subjects.empty() ? "the results" : names_of(subjects), "; run more sweeps"),
                subjects);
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

MERON_INLINE Result analyse(const Report& report, std::span<const Binning> chains) {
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
