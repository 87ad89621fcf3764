/// @file
/// The correlations of the density and the spin in imaginary time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/correlations.hpp"
#include "meron/estimators/space_time_pairs.hpp"

namespace meron {
namespace detail {

/// The channels hold the sums of ⟨A_i(τ) A_j(0)⟩ over each class of SpaceTimePairs.
///
/// Meron worms give them by where their heads go, and their norm follows. All other samplers give
/// them as at equal times, from the points of each cluster at all times, and ⟨A_i⟩ follows.
template <Diagonal Operator, class Real = double>
class DiagonalInTime {
 public:
  static constexpr std::string_view key =
      Operator == Diagonal::spin ? "spin_time_correlation" : "density_time_correlation";
  static constexpr Needs needs{.marks = true, .segments = true};
  static constexpr int default_intervals = 32;

  DiagonalInTime() = default;
  /// Measures at τ = 0, β/intervals, ..., β.
  explicit DiagonalInTime(int intervals) : intervals_(intervals) {}

  std::size_t prepare(const System& system) {
    require_equal_time_slice(key, system);
    operator_ = DiagonalOperator(Operator, system, key);
    beta_ = time_column(intervals_, system.beta()).values.back();
    tables_ = std::make_shared<const Tables>(system.graph);
    sites_ = system.graph.sites();
    sublattice_ = system.graph.description().sublattice;
    by_worms_ = system.shows(Feature::marks);
    const std::size_t classes = pairs().classes();
    if (classes > most_channels || std::size_t{sites_} * steps() > most_points) {
      refuse(key, " with ", intervals_, " intervals on ", sites_, " sites is above the limit of ",
             most_channels, " sums or ", most_points, " points; use fewer time-intervals");
    }
    if (!by_worms_) return classes + means();
    visits_.assign(classes, 0);
    return classes + MarkNorm::channels;
  }

  void mark_step(const MarkStep& step) {
    const SpaceTimePairs<Real> all = pairs();
    const double sign = sublattice_[step.site] == sublattice_[step.tail] ? 1 : -1;
    const Site end = step.last == beta_ ? steps() + 1 : first_time_from(step.last);
    for (Site k = first_time_from(step.first); k < end; ++k) {
      // The times 0 and β give one class, and each half of it.
      visits_[all.first_class(k) + tables_->pairs().class_of(step.tail, step.site)] +=
          sign * step.weight * (k % steps() == 0 ? 0.5 : 1);
    }
  }

  void cluster(Cluster cluster) {
    if (by_worms_) return;
    points_.clear();
    for (const auto& [site, q, from, to] : cluster.segments) {
      for (Site k = first_time_from(from), end = first_time_from(to); k < end; ++k) {
        points_.push_back({(k * sites_) + site, q});
      }
    }
    cluster.slice = points_;
    operator_.add(at_time_zero(cluster, beta_ / intervals_), sums_);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const std::size_t classes = pairs().classes();
    const std::size_t points = std::size_t{sites_} * steps();
    if (by_worms_) {
      const double scale = static_cast<double>(points) / 4;
      for (std::size_t k = 0; k < classes; ++k) sums[k] = scale * std::exchange(visits_[k], 0);
      return MarkNorm(classes).set(snapshot, sums);
    }
    sums_.add_correlations(snapshot, pairs(), points, sums.first(classes));
    if (means() > 0) {
      local_.assign(points, 0);
      sums_.add_means(snapshot, local_);
      for (std::size_t k = 0; k < points; ++k)
        sums[classes + (k % sites_)] += local_[k] / intervals_;
    }
    sums_.clear();
  }

  void report(const System& system, Report& report) const {
    const auto values = [tables = tables_, all = pairs(), steps = steps(), means = means(),
                         by_worms = by_worms_](Averages mean) {
      std::vector<Real> local(means);
      for (std::size_t k = 0; k < means; ++k) local[k] = mean[all.classes() + k];
      std::vector<Real> offsets(tables->pairs().classes());
      if (means > 0) offsets = tables->centred(std::move(offsets), std::move(local));
      std::vector<std::vector<Real>> by_time;
      for (Site k = 0; 2 * k <= steps; ++k) {
        std::vector<Real> sums = offsets;
        for (std::size_t c = 0; c < sums.size(); ++c) {
          const std::size_t channel = all.first_class(k) + c;
          sums[c] += (by_worms ? MarkNorm(all.classes()).value(mean, channel) : mean[channel]) /
                     all.pairs_of_times(k);
        }
        by_time.push_back(tables->structure_factor(sums));
      }
      std::vector<Real> rows;
      for (Site k = 0; k <= steps; ++k) {
        const std::vector<Real>& at_time = by_time[std::min(k, steps - k)];
        rows.insert(rows.end(), at_time.begin(), at_time.end());
      }
      return rows;
    };
    report.add_setting(concat("time-intervals of ", key), concat(intervals_));
    const Column times = time_column(intervals_, beta_);
    report.add_table(std::string(key), repeated_in_time(tables_->structure_columns(), times),
                     values);
    DiagonalTerms(Operator, system).set_correlation(report, std::string(key));
  }

  void exact(auto& exact) const {
    const Graph& graph = exact.system().graph;
    const Tables tables(graph);
    const Column times = time_column(intervals_, exact.system().beta());
    const std::size_t waves = tables.structure_columns().front().values.size();
    std::vector<double> values(waves * times.values.size());
    for (std::size_t wave = 0; wave < waves; ++wave) {
      const std::vector<double> angles = phases(graph, tables.structure_columns(), wave);
      const std::vector<double> in_time =
          Operator == Diagonal::spin
              ? exact.solver().spin_wave_correlation(angles, times.values)
              : exact.solver().density_wave_correlation(angles, times.values);
      for (std::size_t k = 0; k < in_time.size(); ++k) values[(k * waves) + wave] = in_time[k];
    }
    exact.add_table(std::string(key), repeated_in_time(tables.structure_columns(), times), values);
  }

 private:
  using Tables = CorrelationTables<Real>;
  static constexpr std::size_t most_channels = std::size_t{1} << 20;
  static constexpr std::size_t most_points = std::size_t{1} << 24;

  [[nodiscard]] Site steps() const { return static_cast<Site>(intervals_); }
  [[nodiscard]] std::size_t means() const {
    return operator_.has_means() && !by_worms_ ? sites_ : 0;
  }
  [[nodiscard]] SpaceTimePairs<Real> pairs() const { return {tables_->pairs(), sites_, steps()}; }
  [[nodiscard]] Site first_time_from(double tau) const {
    return static_cast<Site>(std::ceil(tau / beta_ * intervals_));
  }

  /// k·x of each site for a row of the structure factor, and π more on odd sites if it is
  /// staggered.
  static std::vector<double> phases(const Graph& graph, const std::vector<Column>& columns,
                                    std::size_t row) {
    const Geometry& geometry = graph.geometry();
    const CellGrid cells(geometry.extents);
    const std::size_t axes = geometry.extents.size();
    std::vector<double> result(graph.sites());
    for (Site site = 0; site < graph.sites(); ++site) {
      if (columns.size() > axes) {
        result[site] = std::numbers::pi * columns.back().values[row] * graph.side(site);
      }
      for (std::size_t axis = 0; axis < axes; ++axis) {
        result[site] +=
            columns[axis].values[row] * cells.coordinates(geometry.positions[site].cell)[axis];
      }
    }
    return result;
  }

  int intervals_ = default_intervals;
  Site sites_ = 0;
  double beta_ = 0;
  DiagonalOperator operator_;
  std::shared_ptr<const Tables> tables_;
  std::vector<std::uint8_t> sublattice_;
  bool by_worms_ = false;
  std::vector<double> visits_;
  EqualTimeSums sums_;
  std::vector<SlicePoint> points_;
  std::vector<double> local_;
};

}  // namespace detail

/// The table `density_time_correlation` = Σ_ij cos k·(x_j - x_i) ⟨(n_i(τ) - n)(n_j(0) - n)⟩/V, with
/// the columns of `density_structure_factor` and `tau`. They are values at those times, not means
/// over bins.
using DensityTimeCorrelation = detail::DiagonalInTime<detail::Diagonal::density>;

/// The table `spin_time_correlation`: the same for the spin of SpinCorrelation.
using SpinTimeCorrelation = detail::DiagonalInTime<detail::Diagonal::spin>;

}  // namespace meron
