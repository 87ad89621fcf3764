/// @file
/// The rows of a table in imaginary time that belong to one place or wave vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numbers>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "meron/statistics/table_bins.hpp"

namespace meron {

/// Values of columns by their names, such as {{"k_x", 0}, {"k_y", 3.14}}.
using Coordinates = std::map<std::string, double>;

/// A function of τ, at times that rise from 0 to β.
struct TimeSeries {
  Coordinates place{};
  std::vector<double> tau{};
  std::vector<double> mean{};
  std::vector<double> error{};              ///< All 0 if it is exact.
  std::vector<std::vector<double>> bins{};  ///< [bin][time], as in a Table. There may be none.
  std::vector<std::size_t> rows{};          ///< Those of the table that it was made from.
};

namespace detail {

/// The value of the column that is meant: three digits do, and wave vectors are periodic.
inline double nearest_value(const std::string& table, const Column& column, double wanted) {
  const bool wave = column.name.starts_with("k_");
  const auto miss = [&](double value) {
    return std::abs(wave ? std::remainder(value - wanted, 2 * std::numbers::pi) : value - wanted);
  };
  const double size = std::abs(wanted);
  const double tolerance =
      wave ? 0.005 : std::max(std::min(0.005, 0.01 * size), 1e-9 + (1e-5 * size));
  if (column.values.empty()) refuse(table, " has no rows; choose by fewer columns");
  const std::set<double> values(column.values.begin(), column.values.end());
  const double nearest = std::ranges::min(values, {}, miss);
  if (!(miss(nearest) <= tolerance)) {
    refuse(table, " has no row with ", column.name, " = ", wanted, "; the nearest has ",
           with_digits(nearest, 6));
  }
  return nearest;
}

inline void check_series(const TimeSeries& series) {
  const std::size_t times = series.tau.size();
  const auto fits = [&](const std::vector<double>& values) {
    return values.size() == times &&
           std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  };
  if (!fits(series.tau) || !fits(series.mean) || !fits(series.error) ||
      !std::ranges::all_of(series.bins, fits) || series.bins.size() == 1 ||
      std::ranges::any_of(series.error, [](double error) { return error < 0; })) {
    refuse("a series of ", times,
           " times needs a finite mean and error at each, and no bins or "
           "several of that length; take it from time_series");
  }
  if (times < 2 || series.tau[0] != 0 ||
      std::ranges::adjacent_find(series.tau, std::greater_equal{}) != series.tau.end()) {
    refuse("the times of a series do not rise from 0 to beta; give each once, in order");
  }
}

inline TimeSeries series_of_rows(const Table& table, const Column& tau,
                                 std::vector<std::size_t> rows) {
  std::ranges::sort(rows, {}, [&](std::size_t row) { return tau.values[row]; });
  TimeSeries series{.bins = std::vector<std::vector<double>>(table.bins.size()), .rows = rows};
  for (const Column& column : table.columns) {
    if (&column != &tau) series.place[column.name] = column.values[rows.front()];
  }
  for (const std::size_t row : rows) {
    const Estimate& value = table.values.at(row);
    if (!value.mean || !value.error) {
      refuse(table.name, " has no estimate at tau = ", tau.values[row], "; run more sweeps");
    }
    series.tau.push_back(tau.values[row]);
    series.mean.push_back(*value.mean);
    series.error.push_back(*value.error);
    for (std::size_t bin = 0; bin < table.bins.size(); ++bin) {
      series.bins[bin].push_back(table.bins[bin].at(row));
    }
  }
  check_series(series);
  return series;
}

/// Whether the value at β - τ is that at τ by construction, and not just within the errors.
inline bool is_mirrored(const TimeSeries& series) {
  for (std::size_t k = 0, other = series.tau.size() - 1; k < other; ++k, --other) {
    const double beta = series.tau.back();
    const double rounding = (1e-9 * std::abs(series.mean[k])) + 1e-14;
    if (std::abs(series.tau[k] + series.tau[other] - beta) > 1e-9 * beta ||
        std::abs(series.mean[k] - series.mean[other]) > rounding) {
      return false;
    }
  }
  return true;
}

/// Bins that were rounded for a file tell a time from the others only if this share of its noise is
/// its own.
inline constexpr double least_own_noise = 2e-3;

}  // namespace detail

/// One series for each place of the table that has these coordinates, in the table's order.
/// @throws InputError if the table is not in τ, has no such place, or lacks an estimate there.
inline std::vector<TimeSeries> time_series(const Table& table, Coordinates where = {}) {
  const Column* tau = detail::find_named(table.columns, "tau");
  if (tau == nullptr || tau->values.empty()) {
    detail::refuse("the table ", table.name, " has no column tau; choose one in imaginary time");
  }
  for (auto& [name, wanted] : where) {
    if (name == "tau") {
      detail::refuse("tau = ", wanted, " would leave one time; choose by another column");
    }
    wanted = detail::nearest_value(table.name, detail::require_named(table.columns, name, "column"),
                                   wanted);
  }
  std::map<std::vector<double>, std::size_t> numbers;
  std::vector<std::vector<std::size_t>> places;
  for (std::size_t row = 0; row < table.values.size(); ++row) {
    std::vector<double> place;
    bool chosen = true;
    for (const Column& column : table.columns) {
      if (&column != tau) place.push_back(column.values.at(row));
      const auto wanted = where.find(column.name);
      chosen = chosen && (wanted == where.end() || wanted->second == place.back());
    }
    if (!chosen) continue;
    const auto [entry, added] = numbers.try_emplace(place, places.size());
    if (added) places.emplace_back();
    places[entry->second].push_back(row);
  }
  if (places.empty()) detail::refuse(table.name, " has no row with all of these; give fewer");
  std::vector<TimeSeries> all;
  all.reserve(places.size());
  for (const auto& rows : places) all.push_back(detail::series_of_rows(table, *tau, rows));
  return all;
}

/// The series on one site of a table against `distance`, averaged over the sites of a cell.
/// @throws InputError as time_series does.
inline TimeSeries local_time_series(const Table& table) {
  std::vector<TimeSeries> sites = time_series(table, {{"distance", 0}});
  std::erase_if(sites, [](const TimeSeries& site) {
    return site.place.contains("basis_from") && site.place.contains("basis_to") &&
           site.place.at("basis_from") != site.place.at("basis_to");
  });
  if (sites.empty()) detail::refuse(table.name, " has no row on one site; choose its rows");
  TimeSeries local = sites.front();
  local.place = {{"distance", 0}};
  if (sites.size() == 1) return local;
  for (std::size_t n = 1; n < sites.size(); ++n) {
    const TimeSeries& site = sites[n];
    if (site.tau != local.tau) detail::refuse(table.name, " has other times on each site");
    const auto include = [n](double& mean, double value) {
      mean += (value - mean) / static_cast<double>(n + 1);
    };
    for (std::size_t k = 0; k < local.tau.size(); ++k) {
      include(local.mean[k], site.mean[k]);
      include(local.error[k], site.error[k]);  // a bound, for want of bins
      for (std::size_t bin = 0; bin < local.bins.size(); ++bin) {
        include(local.bins[bin][k], site.bins[bin][k]);
      }
    }
    local.rows.insert(local.rows.end(), site.rows.begin(), site.rows.end());
  }
  for (std::size_t k = 0; k < local.tau.size() && !local.bins.empty(); ++k) {
    local.error[k] = std::sqrt(detail::products_of(detail::noise_of(local.bins, {&k, 1}))[0][0]);
  }
  return local;
}

}  // namespace meron
