/// @file
/// The pair correlation ⟨Δ†_i(τ) Δ_j(0)⟩, from where the worm's head goes.
///
/// Per unit of time, the steps of a head that creates weigh ⟨Δ†_head(τ) Δ_tail(0)⟩/V, and those of
/// one that annihilates ⟨Δ_head(τ) Δ†_tail(0)⟩/V = ⟨Δ†_tail(β - τ) Δ_head(0)⟩/V. For spins
/// Δ_i = ±S⁻_i with the sign of the sublattice.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "meron/estimators/correlation_tables.hpp"
#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/estimator.hpp"
#include "meron/estimators/term_sizes.hpp"

namespace meron {
namespace detail {

inline void require_worm(std::string_view observable, const System& system) {
  require_continuous_time(observable, system);
  system.require(Feature::pair_integral, observable);
  system.require(Feature::head, observable);
}

/// The range of τ/β that a step covers in ⟨Δ†(τ)Δ(0)⟩.
struct CoveredTimes {
  double first;
  double last;

  CoveredTimes(const HeadStep& step, double beta) {
    const auto fraction = [&](double time) {
      return step.annihilates ? 1 - (time / beta) : time / beta;
    };
    first = std::min(fraction(step.from), fraction(step.to));
    last = std::max(fraction(step.from), fraction(step.to));
  }
  [[nodiscard]] bool empty() const { return first == last; }
};

template <class Real = double>
class EqualTimePairs {
 public:
  static constexpr std::string_view key = "pair_correlation";

  std::size_t prepare(const System& system) {
    require_worm("pair_correlation", system);
    tables_ = std::make_shared<const Tables>(system.graph);
    beta_ = system.beta();
    volume_ = system.volume();
    visits_.assign(tables_->pairs().classes(), 0);
    return visits_.size();
  }

  /// τ → 0 gives ⟨Δ†Δ⟩ and τ → β gives ⟨ΔΔ†⟩, which is the same only on different sites.
  void head(const HeadStep& step) {
    const CoveredTimes times(step, beta_);
    if (times.empty() || (times.first > 0 && times.last < 1)) return;
    const double at_zero = times.first == 0 ? 0.5 : 0;
    const double at_beta = times.last == 1 ? 0.5 : 0;
    visits_[tables_->pairs().class_of(step.tail, step.site)] +=
        step.weight * (step.site == step.tail ? at_zero : (at_zero + at_beta) / 2);
  }

  void configuration(const Snapshot& /*snapshot*/, std::span<double> sums) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = volume_ * visits_[k];
    std::ranges::fill(visits_, 0);
  }

  void report(const System& system, Report& report) const {
    Tables::report(tables_, "pair", report, [classes = visits_.size()](Averages mean) {
      std::vector<Real> sums(classes);
      for (std::size_t k = 0; k < classes; ++k) sums[k] = mean[k];
      return sums;
    });
    if (system.field() == 0) return;
    report.expect_change("pair_correlation");
    report.expect_change("pair_structure_factor");
  }

  void exact(auto& exact) const {
    add_exact_correlation<Real>(exact, "pair", exact.solver().pair_correlation(),
                                std::vector<Real>(exact.system().graph.sites()));
  }

 private:
  using Tables = CorrelationTables<Real>;

  std::shared_ptr<const Tables> tables_;
  double beta_ = 0;
  double volume_ = 0;
  std::vector<double> visits_;
};

}  // namespace detail

/// The tables `pair_correlation` and `pair_structure_factor` of ⟨Δ†_i Δ_j⟩. On one site of the
/// Hubbard variant that is ⟨n↑n↓⟩.
using PairCorrelation = detail::EqualTimePairs<>;

/// The tables `pair_time_correlation` = Σ_ij ⟨Δ†_i(τ)Δ_j(0)⟩/V and `local_pair_time_correlation` =
/// Σ_i ⟨Δ†_i(τ)Δ_i(0)⟩/V against `tau`. They are values at those times, not means over bins.
class PairTimeCorrelation {
 public:
  static constexpr std::string_view key = "pair_time_correlation";

  static constexpr int default_intervals = 32;

  PairTimeCorrelation() = default;
  /// Measures at τ = 0, β/intervals, ..., β.
  explicit PairTimeCorrelation(int intervals) : intervals_(intervals) {}

  /// The column `tau`.
  [[nodiscard]] Column times(double beta) const { return detail::time_column(intervals_, beta); }

  std::size_t prepare(const System& system) {
    detail::require_worm("pair_time_correlation", system);
    beta_ = system.beta();
    times_ = times(beta_);
    visits_.assign(2 * times_.values.size(), 0);
    return visits_.size();
  }

  void head(const HeadStep& step) {
    const detail::CoveredTimes covered(step, beta_);
    if (covered.empty()) return;
    const std::size_t rows = times_.values.size();
    const auto intervals = static_cast<double>(rows - 1);
    const auto index = [&](double x) { return static_cast<std::size_t>(std::ceil(x * intervals)); };
    const std::size_t end = covered.last == 1 ? rows : index(covered.last);
    for (std::size_t k = index(covered.first); k < end; ++k) {
      visits_[k] += step.weight / 2;
      if (step.site == step.tail) visits_[rows + k] += step.weight / 2;
    }
  }

  void configuration(const Snapshot& /*snapshot*/, std::span<double> sums) {
    std::ranges::copy(visits_, sums.begin());
    std::ranges::fill(visits_, 0);
  }

  void report(const System& system, Report& report) const {
    const std::size_t rows = times_.values.size();
    const auto channels_from = [rows](std::size_t first) {
      return [rows, first](Averages mean) {
        std::vector<double> values(rows);
        for (std::size_t k = 0; k < rows; ++k) values[k] = mean[first + k];
        return values;
      };
    };
    report.add_table("pair_time_correlation", {times_}, channels_from(0));
    report.add_table("local_pair_time_correlation", {times_}, channels_from(rows));
    report.set_term_size("pair_time_correlation", detail::collective_term_size(system));
    if (system.field() == 0) return;
    report.expect_change("pair_time_correlation");
    report.expect_change("local_pair_time_correlation");
  }

  void exact(auto& exact) const {
    const Column tau = times(exact.system().beta());
    exact.add_table("pair_time_correlation", {tau}, exact.solver().pair_correlation(tau.values));
    exact.add_table("local_pair_time_correlation", {tau},
                    exact.solver().local_pair_correlation(tau.values));
  }

 private:
  int intervals_ = default_intervals;
  double beta_ = 0;
  Column times_;
  std::vector<double> visits_;
};

}  // namespace meron
