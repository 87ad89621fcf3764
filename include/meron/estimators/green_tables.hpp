/// @file
/// From the sums of the Green function over groups of pairs to its three tables.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/correlation_tables.hpp"
#include "meron/estimators/near_pairs.hpp"
#include "meron/estimators/wave_vectors.hpp"
#include "meron/statistics/result.hpp"

namespace meron::detail {

/// `sums[group * intervals + k]` is Σ sign × G over a group of NearPairs at τ = kβ/intervals, from
/// 0⁺ on. The values at β⁻ follow from G_ij(0⁺) + G_ij(β⁻) = δ_ij.
class GreenTables {
 public:
  static constexpr const char* in_space = "green_function";
  static constexpr const char* in_momentum = "green_function_k";
  static constexpr const char* occupation = "momentum_distribution";

  GreenTables(const Graph& graph, double beta, int intervals, std::optional<int> range,
              const WaveVectors& waves = {})
      : pairs_(graph, range), times_(time_column(intervals, beta)) {
    lay_out_rows(graph.geometry());
    if (!graph.geometry().extents.empty() || !waves.points.empty()) lay_out_waves(graph, waves);
    const std::size_t rows = std::max(kept_.size(), waves_.size());
    if (constexpr std::size_t most = 1 << 20; rows * this->intervals() > most) {
      refuse("green_function with ", intervals, " intervals and the range ", pairs_.range(),
             " has more than ", most, " rows; use fewer time-intervals or a smaller green-range");
    }
  }

  [[nodiscard]] const NearPairs& pairs() const { return pairs_; }
  /// As WaveColumns::text.
  [[nodiscard]] const std::string& chosen_waves() const { return chosen_waves_; }
  [[nodiscard]] const std::vector<double>& times() const { return times_.values; }
  [[nodiscard]] std::size_t intervals() const { return times().size() - 1; }
  [[nodiscard]] std::size_t sums() const { return pairs_.groups() * intervals(); }

  /// The sums of `green(k, i, j)`, which is G_ij at time k.
  template <class Green>
  [[nodiscard]] std::vector<double> sums_of(Green green) const {
    std::vector<double> values(sums());
    for (Site site = 0; site < pairs_.sites(); ++site) {
      for (const auto [target, group, sign] : pairs_.of(site)) {
        for (std::size_t k = 0; k < intervals(); ++k) {
          values[(group * intervals()) + k] += sign * green(k, target, site);
        }
      }
    }
    return values;
  }

  /// Calls `add(name, columns, values)` for each table, where `values(tables, sums)` fills it.
  template <class Add>
  void for_each_table(Add add) const {
    add(in_space, repeated_in_time(places_, times_), &GreenTables::against_distance);
    if (waves_.empty()) return;
    add(in_momentum, repeated_in_time(wave_vectors_, times_), &GreenTables::against_momentum);
    add(occupation, wave_vectors_, &GreenTables::momentum_distribution);
  }

  /// Doubts the tables against k if the pairs at the edge of the range add more than their error.
  void check_range(Result& result) const {
    if (waves_.empty()) return;
    const std::vector<Estimate>& values = result.table(in_space).values;
    double edge = 0;
    for (std::size_t k = 0; k <= intervals(); ++k) {
      double sum = 0;
      for (std::size_t row = 0; row < kept_.size(); ++row) {
        const Estimate& value = values[(k * kept_.size()) + row];
        const double size = std::abs(value.mean.value_or(0));
        const bool significant = value.error && size > 5 * *value.error;
        if (significant && pairs_.rows()[kept_[row]].on_edge) sum += size;
      }
      edge = std::max(edge, sum);
    }
    double error = 0;
    for (const Estimate& value : result.table(in_momentum).values) {
      error = std::max(error, value.error.value_or(0));
    }
    if (edge <= (2 * error) + 1e-9) return;
    result.warn(concat("the Green function is cut off at green-range = ", pairs_.range(),
                       ", where it still adds up to ", with_digits(edge, 2), ", so ", in_momentum,
                       " and ", occupation, " miss its tail; use a larger range"),
                {{.name = in_momentum}, {.name = occupation}});
  }

 private:
  using Sums = std::span<const double>;

  /// A wave vector and a place in the cell: what each group adds to its G.
  struct Wave {
    std::vector<double> weights;
  };

  [[nodiscard]] std::vector<double> against_distance(Sums sums) const {
    std::vector<double> values;
    for (std::size_t k = 0; k <= intervals(); ++k) {
      std::vector<double> of_row(pairs_.rows().size());
      for (const NearPairs::Share& share : pairs_.shares()) {
        of_row[share.row] += share.invariant * at_time(sums, share.group, k);
      }
      for (const std::size_t row : kept_) values.push_back(of_row[row] / pairs_.rows()[row].pairs);
    }
    return values;
  }

  [[nodiscard]] std::vector<double> against_momentum(Sums sums) const {
    std::vector<double> values;
    for (std::size_t k = 0; k <= intervals(); ++k) add_waves(sums, k, values);
    return values;
  }

  [[nodiscard]] std::vector<double> momentum_distribution(Sums sums) const {
    std::vector<double> values;
    add_waves(sums, intervals(), values);
    return values;
  }

  [[nodiscard]] double at_time(Sums sums, std::size_t group, std::size_t k) const {
    if (k < intervals()) return sums[(group * intervals()) + k];
    return local_sites_[group] - sums[group * intervals()];
  }

  void add_waves(Sums sums, std::size_t k, std::vector<double>& values) const {
    std::vector<double> of_group(pairs_.groups());
    for (std::size_t group = 0; group < of_group.size(); ++group) {
      of_group[group] = at_time(sums, group, k);
    }
    for (const Wave& wave : waves_) {
      values.push_back(
          std::inner_product(of_group.begin(), of_group.end(), wave.weights.begin(), 0.0));
    }
  }

  /// A row without pairs is left out, and so is one in which each pair cancels its reverse.
  void lay_out_rows(const Geometry& geometry) {
    const std::vector<NearPairs::Share>& shares = pairs_.shares();
    std::vector<bool> counts(pairs_.rows().size());
    local_sites_.resize(pairs_.groups());
    for (std::size_t k = 0; k < shares.size(); ++k) {
      const NearPairs::Share& share = shares[k];
      if (pairs_.is_local(share.group)) local_sites_[share.group] = pairs_.rows()[share.row].pairs;
      const bool has_reverse = k + 1 < shares.size() && shares[k + 1].group == share.group &&
                               shares[k + 1].row == share.row;
      const double reverse = has_reverse ? shares[++k].invariant : 0;
      if (share.invariant + reverse != 0) counts[share.row] = true;
    }
    for (std::size_t row = 0; row < counts.size(); ++row) {
      if (counts[row]) kept_.push_back(row);
    }

    const auto add_column = [this](std::string name, auto value) {
      places_.push_back({std::move(name), {}});
      for (const std::size_t row : kept_)
        places_.back().values.push_back(value(pairs_.rows()[row]));
    };
    const auto axes = static_cast<std::ptrdiff_t>(geometry.extents.size());
    for (std::size_t axis = 0; axis < geometry.extents.size(); ++axis) {
      add_column("d" + axis_name(axis), [=](const auto& row) { return row.displacement[axis]; });
    }
    if (axes > 0 && geometry.basis.size() > 1) {
      add_column("basis_from", [](const auto& row) { return row.from; });
      add_column("basis_to", [](const auto& row) { return row.to; });
    }
    add_column("distance", [&](const NearPairs::Row& row) -> double {
      const Cell& d = row.displacement;
      if (axes == 0) return d[0];
      return shortest_distance(geometry, {d.begin(), d.begin() + axes}, row.from, row.to);
    });
  }

  void lay_out_waves(const Graph& graph, const WaveVectors& waves) {
    const CellAxes axes(graph, option_name(waves));
    const WaveColumns chosen(axes, waves);
    chosen_waves_ = chosen.text();
    for (const Column& column : chosen.columns()) wave_vectors_.push_back({column.name, {}});
    std::vector<double> sites(graph.geometry().basis.size());
    for (const Geometry::Position& position : graph.geometry().positions) ++sites[position.basis];
    if (sites.size() > 1) wave_vectors_.push_back({"basis", {}});
    const std::size_t count = chosen.columns().front().values.size();
    for (std::size_t index = 0; index < sites.size() * count; ++index) {
      const std::size_t place = index / count;
      if (sites[place] == 0) continue;
      for (std::size_t column = 0; column < chosen.columns().size(); ++column) {
        wave_vectors_[column].values.push_back(chosen.columns()[column].values[index % count]);
      }
      if (sites.size() > 1) wave_vectors_.back().values.push_back(static_cast<double>(place));
      add_wave(axes.size(), place, sites[place]);
    }
  }

  /// For the last of the `wave_vectors_`.
  void add_wave(std::size_t axes, std::size_t place, double sites) {
    waves_.push_back({std::vector<double>(pairs_.groups())});
    for (const NearPairs::Share& share : pairs_.shares()) {
      const NearPairs::Row& row = pairs_.rows()[share.row];
      if (row.from != place || row.to != place) continue;
      double phase = 0;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        phase += wave_vectors_[axis].values.back() * row.displacement[axis];
      }
      waves_.back().weights[share.group] += share.in_gauge * std::cos(phase) / sites;
    }
  }

  NearPairs pairs_;
  Column times_;
  std::vector<double> local_sites_;  // by group: its pairs of a site with itself
  std::vector<std::size_t> kept_;    // the rows of `pairs_` that the table has
  std::vector<Column> places_;
  std::vector<Column> wave_vectors_;
  std::vector<Wave> waves_;
  std::string chosen_waves_;
};

}  // namespace meron::detail
