/// @file
/// The density correlation in imaginary time, from where the head of a meron worm goes.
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
#include <vector>

#include "meron/estimators/correlation_tables.hpp"
#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/marks.hpp"

namespace meron {
namespace detail {

/// The channels hold Σ ⟨ν_i(τ) ν_j(0)⟩ over each class of pairs, for each time up to β/2. A class
/// holds (j, i) with (i, j), so the later times mirror these. The mean of ν is 0.
template <class Real = double>
class DensityInTime {
 public:
  static constexpr std::string_view key = "density_time_correlation";
  static constexpr Needs needs{.marks = true};
  static constexpr int default_intervals = 32;

  DensityInTime() = default;
  /// Measures at τ = 0, β/intervals, ..., β.
  explicit DensityInTime(int intervals) : intervals_(intervals) {}

  std::size_t prepare(const System& system) {
    require_continuous_time(key, system);
    system.require(Feature::marks, key);
    times_ = time_column(intervals_, system.beta());
    tables_ = std::make_shared<const Tables>(system.graph);
    sublattice_ = system.graph.description().sublattice;
    const std::size_t channels = (1 + (steps() / 2)) * tables_->pairs().classes();
    if (channels > most_channels) {
      refuse(key, " with ", intervals_, " intervals on ", sublattice_.size(), " sites needs ",
             channels, " sums, above the limit of ", most_channels, "; use fewer time-intervals");
    }
    visits_.assign(channels, 0);
    return channels + MarkNorm::channels;
  }

  void mark_step(const MarkStep& step) {
    const double beta = times_.values.back();
    const auto index = [&](double time) {
      return static_cast<std::size_t>(std::ceil(time / beta * intervals_));
    };
    const std::size_t end = step.last == beta ? steps() + 1 : index(step.last);
    for (std::size_t k = index(step.first); k < end; ++k) {
      const double sign = sublattice_[step.site] == sublattice_[step.tail] ? 1 : -1;
      const double mirror_images = 2 * k == steps() ? 1 : 2;
      visits_[first_channel(k, steps(), tables_->pairs().classes()) +
              tables_->pairs().class_of(step.tail, step.site)] +=
          sign * step.weight / mirror_images;
    }
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    const double scale = static_cast<double>(sublattice_.size()) / 4;
    for (std::size_t k = 0; k < visits_.size(); ++k) sums[k] = scale * visits_[k];
    MarkNorm(visits_.size()).set(snapshot, sums);
    std::ranges::fill(visits_, 0);
  }

  void report(const System& /*system*/, Report& report) const {
    report.add_table(
        std::string(key), columns(*tables_, times_),
        [tables = tables_, steps = steps(), norm = MarkNorm(visits_.size())](Averages mean) {
          std::vector<Real> sums(tables->pairs().classes());
          std::vector<Real> values;
          for (std::size_t k = 0; k <= steps; ++k) {
            const std::size_t first = first_channel(k, steps, sums.size());
            for (std::size_t c = 0; c < sums.size(); ++c) sums[c] = norm.value(mean, first + c);
            const std::vector<Real> at_time = tables->structure_factor(sums);
            values.insert(values.end(), at_time.begin(), at_time.end());
          }
          return values;
        });
  }

  void exact(auto& exact) const {
    const Graph& graph = exact.system().graph;
    const Tables tables(graph);
    const Column times = time_column(intervals_, exact.system().beta());
    const std::size_t waves = tables.structure_columns().front().values.size();
    std::vector<double> values(waves * times.values.size());
    for (std::size_t wave = 0; wave < waves; ++wave) {
      const std::vector<double> in_time = exact.solver().density_wave_correlation(
          phases(graph, tables.structure_columns(), wave), times.values);
      for (std::size_t k = 0; k < in_time.size(); ++k) values[(k * waves) + wave] = in_time[k];
    }
    exact.add_table(std::string(key), columns(tables, times), values);
  }

 private:
  using Tables = CorrelationTables<Real>;
  static constexpr std::size_t most_channels = std::size_t{1} << 20;

  [[nodiscard]] std::size_t steps() const { return static_cast<std::size_t>(intervals_); }

  static std::size_t first_channel(std::size_t time, std::size_t steps, std::size_t classes) {
    return std::min(time, steps - time) * classes;
  }

  /// All wave vectors at one time, then at the next.
  static std::vector<Column> columns(const Tables& tables, const Column& times) {
    std::vector<Column> result;
    for (const Column& column : tables.structure_columns()) {
      result.push_back({column.name, {}});
      std::vector<double>& values = result.back().values;
      for (std::size_t k = 0; k < times.values.size(); ++k) {
        values.insert(values.end(), column.values.begin(), column.values.end());
      }
    }
    const std::size_t waves = tables.structure_columns().front().values.size();
    result.push_back({times.name, {}});
    for (const double time : times.values) {
      result.back().values.insert(result.back().values.end(), waves, time);
    }
    return result;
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
        result[site] = std::numbers::pi * columns.back().values[row] * graph.sublattice(site);
      }
      for (std::size_t axis = 0; axis < axes; ++axis) {
        result[site] +=
            columns[axis].values[row] * cells.coordinates(geometry.positions[site].cell)[axis];
      }
    }
    return result;
  }

  int intervals_ = default_intervals;
  Column times_;
  std::shared_ptr<const Tables> tables_;
  std::vector<std::uint8_t> sublattice_;
  std::vector<double> visits_;
};

}  // namespace detail

/// The table `density_time_correlation` = Σ_ij cos k·(x_j - x_i) ⟨(n_i(τ) - n)(n_j(0) - n)⟩/V, with
/// the columns of `density_structure_factor` and `tau`. They are values at those times, not means
/// over bins. It needs Method::meron_worm.
using DensityTimeCorrelation = detail::DensityInTime<>;

}  // namespace meron
