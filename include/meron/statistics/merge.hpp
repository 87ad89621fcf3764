/// @file
/// One result from those of independent runs of the same system.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/statistics/diagnostics.hpp"
#include "meron/statistics/realizations.hpp"

namespace meron {

/// A result with the amount of its data.
struct IndependentRun {
  Result result{};
  double sweeps = 1;               ///< Of all its chains together.
  std::uint32_t realizations = 0;  ///< Of a disorder average. They count in place of the sweeps.

  /// Errors would be biased weights: a run that missed a rare event has a small one.
  [[nodiscard]] double weight() const { return realizations > 0 ? realizations : sweeps; }
};

namespace detail {

/// The estimates of one value in several runs.
class MergedValue {
 public:
  /// Chance allows `slack` times the scatter that the errors explain.
  MergedValue(bool disorder, double slack) : disorder_(disorder), slack_(slack) {}

  void add(const Estimate& estimate, double weight) {
    incomplete_ = incomplete_ || !estimate.mean || !estimate.error;
    has_error_ = has_error_ || (estimate.mean && estimate.error);
    if (!estimate.mean) return;
    parts_.push_back({*estimate.mean, std::pow(estimate.error.value_or(0), 2), weight});
    total_ += weight;
    taus_ += weight * estimate.tau.value_or(0);
    timed_ += estimate.tau ? weight : 0;
  }

  /// The estimate, and whether the runs differ by more than `level` σ and than the rounding of
  /// `scale`. The error is then that of their scatter.
  [[nodiscard]] std::pair<Estimate, bool> result(double level, double scale = 0) const {
    if (parts_.empty() || (disorder_ && incomplete_)) return {};
    double mean = 0;
    for (const Part& part : parts_) mean += share(part) * (part.mean - parts_.front().mean);
    mean += parts_.front().mean;
    if (!has_error_) return {{.mean = mean}, false};
    double scatter = 0;
    for (const Part& part : parts_) scatter += share(part) * std::pow(part.mean - mean, 2);
    if (std::sqrt(scatter) <= 1e-12 * std::max(scale, std::abs(mean))) scatter = 0;

    auto [variance, disagree] =
        disorder_ ? of_samples(scatter, level) : of_sweeps(scatter / slack_, level);
    if (disagree) variance = std::max(variance, scatter / (count() - 1));
    Estimate estimate{.mean = mean, .error = std::sqrt(variance)};
    if (timed_ > 0) estimate.tau = taus_ / timed_;
    return {estimate, disagree};
  }

 private:
  struct Part {
    double mean;
    double variance;
    double weight;
  };

  [[nodiscard]] double share(const Part& part) const { return part.weight / total_; }
  [[nodiscard]] double count() const { return static_cast<double>(parts_.size()); }

  /// With the shares w and v = w error², the scatter has the mean Σ (1 - w) v and the variance
  /// 2 Σ (1 - 2w) v² + 2 (Σ w v)², which gives its degrees of freedom. Each error has at least 31.
  [[nodiscard]] std::pair<double, bool> of_sweeps(double scatter, double level) const {
    double variance = 0;
    double expected = 0;
    double spread = 0;
    double error_spread = 0;
    for (const Part& part : parts_) {
      const double w = share(part);
      const double v = w * part.variance;
      variance += w * v;
      expected += (1 - w) * v;
      spread += (1 - (2 * w)) * v * v;
      error_spread += std::pow((1 - w) * v, 2) / 31;
    }
    if (error_spread == 0) return {variance, scatter > expected};
    const double dof = std::max(1.0, expected * expected / (spread + (variance * variance)));
    const double error_dof = expected * expected / error_spread;
    return {variance, beyond_chance(dof * scatter / expected, dof, error_dof, error_dof, level)};
  }

  /// The scatter of all realisations is that within the runs and that between them. The error of a
  /// single one is its sampling noise, below which the result must not fall.
  [[nodiscard]] std::pair<double, bool> of_samples(double scatter, double level) const {
    double within = 0;
    double noise = 0;
    for (const Part& part : parts_) {
      within += (part.weight - 1) * part.weight * part.variance;
      if (part.weight == 1) noise += part.variance / (total_ * total_);
    }
    const double between = total_ * scatter;
    return {std::max(noise, (within + between) / (total_ * std::max(total_ - 1, 1.0))),
            beyond_chance(between, count() - 1, within, total_ - count(), level)};
  }

  bool disorder_;
  double slack_;
  bool incomplete_ = false;
  bool has_error_ = false;
  std::vector<Part> parts_;
  double total_ = 0;
  double taus_ = 0;
  double timed_ = 0;
};

class Merger {
 public:
  explicit Merger(std::span<const IndependentRun> runs)
      : runs_(runs), disorder_(runs.front().realizations > 0), slack_(slack_of(runs)) {}

  Result result() && {
    for (const IndependentRun& run : runs_) {
      for (const Observable& observable : run.result.observables) merge_value(observable.name);
      for (const Table& table : run.result.tables) merge_table(table.name);
    }
    if (!disputed_.empty()) {
      merged_.warn(
          concat("the merged runs disagree on ", names_of(disputed_),
                 ", so the errors are those of their scatter; look for frozen chains, too ",
                 "short a warm-up, or runs of different systems"),
          disputed_);
    }
    merge_warnings();
    double realizations = 0;
    for (const IndependentRun& run : runs_) realizations += run.realizations;
    if (disorder_) warn_of_few_realizations(static_cast<std::size_t>(realizations), merged_);
    return std::move(merged_);
  }

 private:
  struct TablePart {
    const Table* table;
    const IndependentRun* run;
  };

  /// At a fixed density each run has found a μ of its own. Measured in errors, that moves a value
  /// by no more than about the density, since δ⟨O⟩ = β cov(O, N) δμ.
  static double slack_of(std::span<const IndependentRun> runs) {
    std::vector<Estimate> densities;
    for (const IndependentRun& run : runs) {
      if (!run.result.contains("chemical_potential") || !run.result.contains("density")) return 1;
      densities.push_back(run.result["density"]);
    }
    const double noise = sampling_error(densities);
    return noise > 0 ? 1 + std::pow(average(densities).error.value_or(0) / noise, 2) : 1;
  }

  void merge_value(const std::string& name) {
    if (merged_.contains(name)) return;
    MergedValue value(disorder_, slack_);
    for (const IndependentRun& run : runs_) {
      const Observable* own = find_named(run.result.observables, name);
      const Estimate missing = disorder_ ? estimate_if_missing(name) : Estimate{};
      value.add(own != nullptr ? own->estimate : missing, run.weight());
    }
    const auto [estimate, disagree] = value.result(alarm_level());
    merged_.observables.push_back({name, estimate});
    // Each chain tunes the weight of its merons.
    if (disagree && !name.starts_with("sector_time_")) disputed_.push_back({.name = name});
  }

  void merge_table(const std::string& name) {
    if (std::ranges::count(seen_tables_, name) > 0 || merged_.contains(name)) return;
    seen_tables_.push_back(name);
    std::vector<TablePart> parts;
    Table table{name, {}, {}};
    double scale = 0;  // A Fourier transform spreads the rounding of the largest row over all.
    for (const IndependentRun& run : runs_) {
      const Table* own = find_named(run.result.tables, name);
      if (own == nullptr) continue;
      parts.push_back({own, &run});
      if (own->columns.size() > table.columns.size()) table.columns = own->columns;
      for (const Estimate& row : own->values)
        scale = std::max(scale, std::abs(row.mean.value_or(0)));
    }
    const std::size_t rows = parts.front().table->values.size();
    const auto fits = [&](const TablePart& part) {  // A later release may have more columns.
      const std::vector<Column>& own = part.table->columns;
      return part.table->values.size() == rows &&
             std::equal(own.begin(), own.end(), table.columns.begin());
    };
    if (!std::ranges::all_of(parts, fits) || (disorder_ && parts.size() < runs_.size())) {
      return merged_.warn(name + " is left out, as its rows differ between the runs", {});
    }

    Result::Subject disputed{.name = name};
    for (std::size_t row = 0; row < rows; ++row) {
      MergedValue value(disorder_, slack_);
      for (const auto [own, run] : parts) value.add(own->values[row], run->weight());
      const auto [estimate, disagree] = value.result(alarm_level(rows), scale);
      table.values.push_back(estimate);
      if (disagree) disputed.rows.push_back(row);
    }
    if (!disputed.rows.empty()) disputed_.push_back(std::move(disputed));
    merge_bins(parts, table);
    merged_.tables.push_back(std::move(table));
  }

  /// A single realisation is one sample of a disorder average, whatever bins it has.
  static void merge_bins(const std::vector<TablePart>& parts, Table& table) {
    std::vector<double> weights;
    std::vector<std::pair<const Table*, const std::vector<double>*>> samples;
    bool wanted = most_table_bins(table.columns) > 0;
    for (const auto [own, run] : parts) {
      wanted = wanted || !own->bins.empty();
      if (run->realizations == 1) {
        weights.push_back(1);
        samples.emplace_back(own, nullptr);
        continue;
      }
      if (own->bins.empty()) return;
      for (const std::vector<double>& bin : own->bins) {
        weights.push_back(run->weight() / static_cast<double>(own->bins.size()));
        samples.emplace_back(own, &bin);
      }
    }
    if (!wanted) return;
    EqualBins(weights, most_table_bins(table.columns, true))
        .fill(table, [&](std::size_t row, std::size_t k) {
          const auto [own, bin] = samples[k];
          const Estimate& value = own->values[row];
          if (!value.mean) return 0.0;
          return (bin != nullptr ? bin->at(row) : *value.mean) - table.values[row].mean.value_or(0);
        });
  }

  /// Without "in 2 of 8 realizations: " or the like.
  static std::string_view uncounted(std::string_view warning) {
    for (const std::string_view end : {" runs: ", " realizations: "}) {
      const std::size_t at = warning.find(end);
      if (warning.starts_with("in ") && at < 24) warning.remove_prefix(at + end.size());
    }
    return warning;
  }

  /// Warnings of one kind differ in their numbers, and in the names in their middle.
  static std::string kind_of(std::string_view warning) {
    std::string words(uncounted(warning));
    std::erase_if(words, [](char c) { return c >= '0' && c <= '9'; });
    return words.size() < 34 ? words : words.substr(0, 18) + words.substr(words.size() - 16);
  }

  /// A value is doubtful if it is so in any run.
  void merge_warnings() {
    Result outdated;
    for (const std::size_t few : {1U, 2U}) warn_of_few_realizations(few, outdated);
    std::vector<WarningKind> kinds;
    for (const IndependentRun& run : runs_) {
      for (const std::string& warning : run.result.warnings) {
        const std::string kind = kind_of(warning);
        if (std::ranges::count(outdated.warnings, kind, kind_of) > 0) continue;
        if (find_named(kinds, kind) == nullptr) kinds.push_back({kind, warning});
        std::ranges::find(kinds, kind, &WarningKind::name)->add(run.result, warning, merged_);
      }
    }
    for (const WarningKind& kind : kinds) {
      const bool same_in_all = std::ranges::all_of(runs_, [&](const IndependentRun& run) {
        return std::ranges::count(run.result.warnings, kind.example) > 0;
      });
      const std::string_view example = uncounted(kind.example);
      const std::string warning = same_in_all ? kind.example
                                              : concat("in ", std::min(kind.count, runs_.size()),
                                                       " of ", runs_.size(), " runs: ", example);
      if (kind.general) {
        merged_.warnings.push_back(warning);
      } else if (example.starts_with(wording_of(Symptom::never_changed).opening)) {
        warn_of_constants(kind.subjects, merged_);
      } else {
        merged_.warn(warning, kind.subjects);
      }
    }
  }

  std::span<const IndependentRun> runs_;
  bool disorder_;
  double slack_;
  Result merged_;
  std::vector<Result::Subject> disputed_;
  std::vector<std::string> seen_tables_;
};

}  // namespace detail

/// The mean of runs of one system, each by its IndependentRun::weight. They must have different
/// seeds, which a Result does not tell. Tables keep bins if all runs have them. The result warns
/// where the runs disagree, and has their warnings.
/// @throws InputError for no run, for one without weight, or if only some are disorder averages.
inline Result merge(std::span<const IndependentRun> runs) {
  if (runs.empty()) detail::refuse("there is no run to merge; give at least 1");
  for (const IndependentRun& run : runs) {
    detail::require_positive("sweeps", run.weight());
    if ((run.realizations > 0) == (runs.front().realizations > 0)) continue;
    detail::refuse("only some of the runs have realizations; merge each kind by itself");
  }
  return runs.size() == 1 ? runs.front().result : detail::Merger(runs).result();
}

}  // namespace meron
